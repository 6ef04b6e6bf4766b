/* The pose of one frame in another, and what moves between frames with it. Matrices are by rows. */
#ifndef TUMBLE_IMPORT_POSE_H
#define TUMBLE_IMPORT_POSE_H

struct pose {
    double origin[3], rotation[9];
};

extern const struct pose NO_POSE;

/* With R = Rz(yaw) Ry(pitch) Rx(roll). */
struct pose pose_from_angles(const double origin[3], const double roll_pitch_yaw[3]);
/* Of any length but zero. */
struct pose pose_from_quaternion(const double origin[3], const double xyzw[4]);

/* Of C in A, from those of B in A and of C in B. */
struct pose pose_product(struct pose outer, struct pose inner);
struct pose pose_inverse(struct pose pose);

/* A tensor of the inner frame, in the axes of the outer. */
void turn_tensor(struct pose pose, const double tensor[9], double turned[9]);

/* T, which takes (v, w) of the outer frame to those of the inner. Its transpose takes a wrench the
 * other way. */
void velocity_map(struct pose pose, double map[36]);
/* Adds Tᵀ A T, for a mass matrix A of the inner frame. */
void add_moved_mass(struct pose pose, const double matrix[36], double sum[36]);

#endif

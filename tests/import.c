/* tumble import. The expected figures are worked out in the comments. */
#include <stdlib.h>
#include <sys/stat.h>

#include "study/study.h"
#include "support/support.h"

SUITE(import);

#define MODEL(name) SOURCE_DIR "/tests/models/" name

static void expect_body(const char *text, int first, int count, const double *wanted) {
    const tumble_study *study = study_of(text, NULL);
    for (int i = 0; i < count; i++) {
        cr_expect_leq(fabs(study->body.numbers[first + i].value - wanted[i]),
                      1e-12 * (1 + fabs(wanted[i])), "number %d of:\n%s", first + i, text);
    }
}

#define EXPECT_BODY(text, first, ...) \
    expect_body(text, first, COUNT(((double[]){__VA_ARGS__})), (double[]){__VA_ARGS__})

/* The wrench on an imported body at this velocity. It is made too heavy for that to change, and the
 * same kick without the forces takes away what the motion itself gives. */
static void expect_wrench(const char *text, const char *const *how, const double wanted[6]) {
    how = joined(how, LIST("body={mass: 1e4, inertia: [1e4, 1e4, 1e4]}",
                           "integrator={method: rk4, step: 1e-4, duration: 1e-4}", "output=null"));
    const tumble_result *pushed = run(text, how);
    const tumble_result *left = run(text, joined(how, LIST("forces=null")));
    const char *const *names = LIST("px", "py", "pz", "lx", "ly", "lz");
    for (int i = 0; i < 6; i++) {
        assert_near((final(pushed, names[i]) - final(left, names[i])) / 1e-4, wanted[i], 0.01);
    }
}

static const char *sdf(const char *inside) {
    return format("<sdf version='1.9'>\n<model name='m'>\n%s\n</model></sdf>", inside);
}

static struct ran imported(const char *text, int code) {
    spit("m.sdf", text);
    return assert_exit(tumble("import", "m.sdf"), code);
}

Test(import, lumps_links_in_turned_frames) {
    const struct ran ran = assert_exit(tumble("import", MODEL("twin.sdf")), 0);
    /* The hull's tensor is turned by 45°, and the pod's by 90°. Their reduced mass is 1.5. */
    EXPECT_BODY(ran.out, BODY_MASS, 8, 0, 0, 0.25, 1.5 + 0.2 + 1.5, -0.5, 0, -0.5, 1.5 + 0.1 + 1.5,
                0, 0, 0, 2.75);
    /* The pod's x is the body's y, and its speed along that is vy - wx. */
    EXPECT_BODY(ran.out, BODY_ADDED, 0, 0, 0, 0, 0, 0, 0, 3, 0, -3, 0, 0, 0, 0, 0, 0, 0, 0, 0, -3,
                0, 3, 0, 0);
    assert_has(ran.out, format("displaced_mass: %.10f", 1025 * (0.005 + M_PI * 1e-3) - 5e-11));
    assert_has(ran.out, format("at: [0, 0, %.10f", M_PI / (5 + M_PI) - 5e-11));
    expect_wrench(ran.out,
                  LIST("forces.0.acceleration=[0, 0, 0]", "initial.velocity=[0, 3, 0]",
                       "initial.angular_velocity=[1, 0, 0]"),
                  (double[]){0, -8, 0, 8, 0, 0});

    const tumble_result *start =
        run(ran.out, LIST("integrator.duration=0", "observables.heading=degrees(yaw)"));
    assert_near(final(start, "heading"), 90, 1e-12);
    assert_near(final(start, "z"), -3, 0);
    cr_expect_eq(final(run(ran.out, NULL), "status"), STATUS_OK);
    for (const char *const *part =
             LIST("mesh collisions: skin", "<sensor>: gauge", "starting poses: swivel", "Thruster",
                  "other models: floor", "count the added mass twice");
         *part; part++) {
        assert_has(ran.err, *part);
    }
}

Test(import, reads_a_urdf_tree_and_the_cross_terms_of_its_drag) {
    const struct ran ran =
        assert_exit(tumble("import", MODEL("arm.urdf"), "--fluid-density", "3000"), 0);
    /* The hand's mass is at y = 1 + 2 + 1, and the reduced mass is 3/4. */
    EXPECT_BODY(ran.out, BODY_MASS, 4, 0, 1, 0, 1.2 + 12, 0, -0.1, 0, 1.1, 0, -0.1, 0, 1.25 + 12, 0,
                0, 0, 0, 0, 0, 0, 7);
    assert_has(ran.out, format("displaced_mass: %.10f", 4 * M_PI - 5e-11));
    assert_has(ran.out, "at: [0, 3, 0]");
    expect_wrench(ran.out, LIST("forces.0.acceleration=[0, 0, 0]", "initial.velocity=[2, -3, -1]"),
                  (double[]){-2 - 8 - 1.5, 18, -5, 0, 0, 24});
    assert_has(ran.err, "rename it zWabsW");
    assert_near(final(run(ran.out, LIST("integrator.duration=1e-4")), "x"), 0,
                1e-7); /* at rest in the current */
}

Test(import, takes_sdfs_defaults_and_automatic_inertias) {
    const struct ran bare = imported(sdf("<link name='a'/>"), 0);
    EXPECT_BODY(bare.out, BODY_MASS, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1);
    assert_has(bare.out, "[0, 0, -9.8]");
    assert_has(bare.err, "m.sdf:3: the link 'a' lacks its <mass>");

    /* A mass of 1 each. A capsule with no length is a ball. */
    static const struct {
        const char *shape;
        double moments[3];
    } shapes[] = {{"<box><size>1 2 3</size></box>", {13 / 12.0, 10 / 12.0, 5 / 12.0}},
                  {"<cylinder><radius>2</radius><length>3</length></cylinder>", {1.75, 1.75, 2}},
                  {"<sphere><radius>2</radius></sphere>", {1.6, 1.6, 1.6}},
                  {"<ellipsoid><radii>1 2 3</radii></ellipsoid>", {2.6, 2, 1}},
                  {"<capsule><radius>1</radius><length>2</length></capsule>", {1.21, 1.21, 0.46}}};
    for (int i = 0; i < COUNT(shapes); i++) {
        const double *moments = shapes[i].moments;
        const char *link = format(
            "<link name='a'><inertial auto='true'><mass>1</mass></inertial><collision><pose>0 0 2 "
            "0 0 0</pose><geometry>%s</geometry></collision></link>",
            shapes[i].shape);
        EXPECT_BODY(imported(sdf(link), 0).out, BODY_MASS, 1, 0, 0, 2, moments[0], 0, 0, 0,
                    moments[1], 0, 0, 0, moments[2]);
    }
    EXPECT_BODY(imported(sdf("<link name='a'><inertial "
                             "auto='true'/><collision><density>50</density><geometry><box/></"
                             "geometry></collision></link>"),
                         0)
                    .out,
                BODY_MASS, 50);
}

Test(import, follows_nested_models_and_includes_on_this_machine) {
    cr_assert_eq(mkdir("pod", 0700), 0);
    spit("pod/model.sdf", sdf("<link name='a'><pose>1 0 0 0 0 0</pose></link><frame name='tip' "
                              "attached_to='a'><pose>0 1 0 0 0 0</pose></frame>"));
    const char *text =
        sdf("<include><uri>model://pod</uri><name>p</name><pose>0 0 6 0 0 0</pose></include>"
            "<link name='b'><pose relative_to='p::tip'/></link>"
            "<include><uri>pod</uri><name>q</name><placement_frame>tip</placement_frame><pose>4 0 "
            "0 0 0 0</pose></include>");
    EXPECT_BODY(imported(text, 0).out, BODY_MASS, 3, (1 + 1 + 4) / 3.0, 0, 4);
}

Test(import, a_link_without_gravity_has_no_weight) {
    const char *text =
        imported(sdf("<link name='a'><gravity>false</gravity></link><link name='b'/>"), 0).out;
    assert_near(final(run(text, LIST("integrator.duration=1")), "vz"), -4.9, 1e-12);
}

Test(import, names_stay_text) {
    const struct ran ran = imported(
        "<sdf><model name='a&#10;forces: 1&#133;b: \x1b'><link name='a'/></model></sdf>", 2);
    assert_has(ran.err, "m.sdf:1: not well-formed XML");
    assert_has(
        imported("<sdf><model name='a&#10;forces: 1&#133;b: 2'><link name='a'/></model></sdf>", 0)
            .out,
        "# The model 'a?forces: 1??b: 2' as");
}

Test(import, control_characters_in_names_are_escaped) {
    const char *name = "a&#10;b&#x9b;2J&#x202e;é";
    const char *shown = "a\\u000ab\\u009b2J\\u202eé";
    const struct ran ran =
        imported(sdf(format("<link name='%s'><sensor name='%s'/></link>", name, name)), 0);
    assert_has(ran.err, format("the link '%s' lacks", shown));
    assert_has(ran.err, format("<sensor>: %s\n", shown));
    assert_has(imported(format("<robot name='%s'/>", name), 2).err, shown);
    assert_has(assert_exit(tumble("run", "a\xc2\x9b.yaml"), 2).err, "a?.yaml");
}

/* A ball of this mass, whose moments are 1. */
static const char *urdf_link(const char *name, double mass) {
    return format("<link name='%s'><inertial><mass value='%g'/><inertia ixx='1' iyy='1' izz='1' "
                  "ixy='0' ixz='0' iyz='0'/></inertial></link>",
                  name, mass);
}

static const char *urdf_joint(const char *type, const char *parent, const char *child,
                              const char *inside) {
    return format("<joint name='to_%s' type='%s'><parent link='%s'/><child link='%s'/>%s</joint>",
                  child, type, parent, child, inside);
}

/* A link a of 3 kg, and b of 1 kg that is fixed 4 m along its x and turned a quarter about z. */
static const char *dumbbell(const char *more) {
    return format(
        "<robot name='r'>%s%s%s%s</robot>", urdf_link("a", 3), urdf_link("b", 1),
        urdf_joint("fixed", "a", "b", "<origin xyz='4 0 0' rpy='0 0 1.5707963267948966'/>"), more);
}

Test(import, a_joint_that_mimics_starts_at_its_offset) {
    /* c slides to z = 0.5. d turns by 2 * 0.5 + (π/2 - 1), which takes e from x = 5 to y = 5. */
    const char *more = format(
        "<link name='c'/><link name='d'/>%s%s%s%s", urdf_link("e", 1),
        urdf_joint("prismatic", "a", "c", "<axis xyz='0 0 2'/><mimic joint='to_b' offset='0.5'/>"),
        urdf_joint(
            "revolute", "c", "d",
            "<axis xyz='0 0 1'/><mimic joint='to_c' multiplier='2' offset='0.5707963267948966'/>"),
        urdf_joint("fixed", "d", "e", "<origin xyz='5 0 0'/>"));
    EXPECT_BODY(imported(dumbbell(more), 0).out, BODY_MASS, 5, 0.8, 1, 0.1);
    more = format("<link name='c'/>%s", urdf_joint("revolute", "a", "c", "<mimic joint='to_c'/>"));
    assert_has(imported(dumbbell(more), 2).err, "mimics itself");
    assert_has(imported(sdf("<link name='a'/><joint name='k'><axis><mimic joint='j'><offset>1"
                            "</offset></mimic></axis></joint>"),
                        0)
                   .err,
               "would move 'k'");
}

/* The rules of the next four tests are those of libsdformat 16. */
Test(import, an_inertial_is_in_its_links_frame_whatever_it_says) {
    const struct ran ran =
        imported(sdf("<frame name='f'><pose>7 0 0 0 0 0</pose></frame><link name='a'><pose>0 1 0 0 "
                     "0 0</pose>"
                     "<inertial><pose relative_to='f'>0 0 2 0 0 0</pose></inertial></link>"),
                 0);
    EXPECT_BODY(ran.out, BODY_MASS, 1, 0, 1, 2);
    assert_has(ran.err, "relative_to 'f' is ignored");
}

static double speed_after_a_second(const char *model) {
    return final(run(imported(model, 0).out, LIST("integrator.duration=1")), "vz");
}

Test(import, gazebo_elements_add_to_a_robot_and_its_links) {
    const char *off = "<gazebo reference='b'><turnGravityOff>1</turnGravityOff></gazebo>";
    assert_near(speed_after_a_second(dumbbell(off)), 0, 1e-12);
    assert_has(imported(dumbbell(off), 0).err, "'a' has no weight");
    const char *apart = "<gazebo reference='to_b'><preserveFixedJoint>true</preserveFixedJoint>"
                        "</gazebo><gazebo reference='b'><gravity>false</gravity></gazebo>";
    assert_has(imported(dumbbell(apart), 0).out, "force: [0, 0, 9.8], at: [4, 0, 0]");
    const struct ran ran = imported(
        dumbbell("<gazebo><pose>1 2 3 0 0 0</pose></gazebo><gazebo reference='typo'/>"), 0);
    assert_has(ran.out, "position: [1, 2, 3]");
    assert_has(ran.err, "no link or joint: typo");
}

Test(import, a_model_may_be_placed_in_a_frame_of_its_world) {
    static const char world[] =
        "<sdf version='1.9'><world name='w'><model name='m'><pose relative_to='hook'>1 0 0 0 0 0"
        "</pose><link name='a'/></model><frame name='hook' attached_to='crane::jib'><pose>0 1 0 0 "
        "0 0</pose></frame>%s</world></sdf>";
    const char *crane = "<model name='crane'><static>true</static><pose degrees='true'>0 0 5 0 0 "
                        "90</pose><link name='jib'><pose>2 0 0 0 0 0</pose></link></model>";
    assert_has(imported(format(world, crane), 0).out, "position: [-1, 3, 5]");
    assert_has(imported(format(world, ""), 0).err, "'crane::jib', which is not found");
}

Test(import, includes_a_urdf_whose_links_are_frames) {
    spit("r.urdf", dumbbell(""));
    const char *text =
        sdf("<include><uri>r.urdf</uri><name>u</name><pose>0 0 2 0 0 0</pose>"
            "</include><link name='c'><pose relative_to='u::b'>5 0 0 0 0 0</pose></link>");
    EXPECT_BODY(imported(text, 0).out, BODY_MASS, 5, 1.6, 1, 2);
    assert_has(imported("<sdf><world name='w'><include><uri>r.urdf</uri><pose>0 0 -9 0 0 0</pose>"
                        "</include></world></sdf>",
                        0)
                   .out,
               "position: [0, 0, -9]");
}

Test(import, a_urdf_link_may_have_added_mass_which_counts_once) {
    const struct ran ran = imported(
        dumbbell("<gazebo reference='b'><inertial><fluid_added_mass><yy>7</yy></fluid_added_mass>"
                 "</inertial></gazebo><gazebo><plugin name='gz::sim::systems::Hydrodynamics'>"
                 "<link_name>a</link_name><xDotU>-7</xDotU></plugin></gazebo>"),
        0);
    EXPECT_BODY(ran.out, BODY_ADDED, 7, 0, 0, 0, 0, 0, 0, 0);
    assert_has(ran.err, "count the added mass twice");
}

Test(import, takes_the_latest_file_that_a_model_config_lists) {
    cr_assert_eq(mkdir("pod", 0700), 0);
    spit("pod/model.sdf", sdf("<link name='a'/>"));
    spit("pod/new.urdf", dumbbell(""));
    spit("pod/model.config", "<model><sdf version='1.10'>new.urdf</sdf>"
                             "<sdf version='1.9'>model.sdf</sdf></model>");
    const char *including = sdf("<include><uri>model://pod</uri></include>");
    EXPECT_BODY(imported(including, 0).out, BODY_MASS, 4);
    EXPECT_BODY(assert_exit(tumble("import", "pod"), 0).out, BODY_MASS, 4);
    EXPECT_BODY(assert_exit(tumble("import", "pod/model.config"), 0).out, BODY_MASS, 4);
    spit("pod/model.config", "<model><author>Smith & Jones</author></model>");
    const struct ran ran = imported(including, 0);
    EXPECT_BODY(ran.out, BODY_MASS, 1);
    assert_has(ran.err, "so model.sdf is read");
    spit("pod/model.config", "<model><sdf>gone.sdf</sdf></model>");
    cr_assert_eq(unlink("pod/model.sdf"), 0);
    assert_has(imported(including, 2).err, "'gone.sdf' is none");
}

/* Its moments are 3 m (4 r² + h²) / 80 and 3 m r² / 10, a quarter of the way up from its base. */
Test(import, a_cone_has_its_centre_below_its_middle) {
    const char *text =
        imported(
            sdf("<link name='a'><inertial auto='true'><mass>80</mass></inertial><collision><pose "
                "degrees='true'>0 0 0 0 90 "
                "0</pose><geometry><cone><radius>1</radius><length>4</length>"
                "</cone></geometry></collision></link>"),
            0)
            .out;
    EXPECT_BODY(text, BODY_MASS, 80, -1, 0, 0, 24, 0, 0, 0, 60, 0, 0, 0, 60);
    assert_has(text, "displaced_mass: 4188.7902047863");
    assert_has(text, "at: [-1, 0, 0]");
}

Test(import, a_moment_may_be_negative_by_rounding_alone) {
    static const char links[] =
        "<link name='a'/><link name='b'><inertial><inertia><ixx>%s</ixx></inertia>"
        "</inertial></link>";
    EXPECT_BODY(imported(sdf(format(links, "-1e-17")), 0).out, BODY_MASS, 2, 0, 0, 0, 1);
    assert_has(imported(sdf(format(links, "-0.01")), 2).err,
               "m.sdf:3: <inertia>: a moment of inertia cannot be negative");
}

/* The warnings for a cube that displaces 1000 kg. */
static const char *warnings_of_cube(double mass, const char *plugin) {
    return imported(sdf(format("<link name='a'><inertial><mass>%g</mass><inertia/></inertial>"
                               "<collision><geometry><box/></geometry></collision></link>%s",
                               mass, plugin)),
                    0)
        .err;
}

static const char *hydrodynamics(const char *keys) {
    return format("<plugin name='gz::sim::systems::Hydrodynamics'>%s</plugin>", keys);
}

Test(import, warns_of_a_vehicle_that_is_far_from_neutral_or_has_no_drag) {
    const char *sound = warnings_of_cube(990, hydrodynamics("<zW>-1</zW>"));
    cr_expect(!strstr(sound, "neutral") && !strstr(sound, "no drag"), "%s", sound);
    assert_has(sound, "names no fluid");
    assert_has(warnings_of_cube(1200, ""), "weighs 1200 kg and displaces 1000 kg, so it sinks");
    const char *unread = warnings_of_cube(
        800, "<plugin "
             "name='sea'><fluid_density>1027</fluid_density><hull><added_mass/></hull></plugin>");
    cr_expect(!strstr(unread, "names no fluid"), "%s", unread);
    for (const char *const *part =
             LIST("<fluid_density> of 1027", "'sea' is not read", "so it rises", "has no drag");
         *part; part++) {
        assert_has(unread, *part);
    }
    const char *dry = assert_exit(tumble("import", "m.sdf", "--fluid-density", "0"), 0).err;
    cr_expect(!strstr(dry, "the vehicle"), "%s", dry);
}

Test(import, warns_where_the_coriolis_force_is_not_gazebos) {
    const char *no_mass = "<xDotU>-5</xDotU><disable_added_mass>1</disable_added_mass>";
    const char *no_force = "<xDotU>-5</xDotU><disable_coriolis>1</disable_coriolis>";
    assert_has(warnings_of_cube(1000, hydrodynamics(no_mass)), "still applies the Coriolis force");
    assert_has(warnings_of_cube(1000, hydrodynamics(no_force)), "in spite of <disable_coriolis>");
    const char *neither = warnings_of_cube(1000, hydrodynamics(format("%s%s", no_mass, no_force)));
    cr_expect(!strstr(neither, "Coriolis"), "%s", neither);
}

Test(import, what_it_cannot_read_is_refused_with_its_line_and_what_to_do) {
    const char *const cases[][2] = {
        {"<robot name='r'>\n<xacro:property name='m' value='1'/></robot>",
         "m.sdf:2: this is a xacro file, whose macros must be expanded first: run `xacro"},
        {sdf("<link name='a'><inertial><mass>${m}</mass></inertial></link>"), "xacro"},
        {sdf("<link name='a'/><include><uri>https://example.invalid/m</uri></include>"),
         "m.sdf:3: <include>: 'https://example.invalid/m' is remote, and tumble fetches nothing. "
         "Download"},
        {"<sdf><world name='w'><include><uri>model://gone</uri></include></world></sdf>",
         "cannot find the model"},
        {sdf("<include><uri>m.sdf</uri></include>"), "does one include itself?"},
        {"<!DOCTYPE sdf [<!ENTITY e SYSTEM 'm.sdf'>]><sdf>&e;</sdf>", "reads no XML entity"},
        {"<sdf><model name='a'/><model name='b'/></sdf>", "give --model one of: a, b"},
        {sdf("<link name='a'><inertial>\n<mass>1,5</mass></inertial></link>"),
         "m.sdf:4: <mass>: must be 1 finite number, not '1,5'; write decimal points"},
        {sdf("<link name='a'><pose>1 2 3</pose></link>"), "<pose>: must be 6 finite numbers"},
        {sdf("<link name='a'><inertial><mass>-1</mass></inertial></link>"), "cannot be negative"},
        {sdf("<link name='a'><inertial><inertia><ixy>5</ixy></inertia></inertial></link>"),
         "negative principal moment"},
        {sdf("<link name='a'><pose relative_to='b'/></link><link name='b'><pose "
             "relative_to='a'/></link>"),
         "a loop of frames"},
        {sdf("<link name='a'><pose relative_to='c'/></link>"), "no link, joint or frame 'c'"},
        {sdf("<link name='a'><inertial "
             "auto='true'/><collision><geometry><mesh/></geometry></collision></link>"),
         "give the link its <mass>"},
        {sdf("<link name='a'/><plugin "
             "name='gz::sim::systems::Hydrodynamics'><link_name>b</link_name></plugin>"),
         "'b' is none"},
        {"<robot name='r'><link name='a'/></robot>", "no link of 'r' has a mass"},
        {"<robot name='r'><link name='a'><inertial><mass value='1'/><inertia "
         "ixx='1'/></inertial></link></robot>",
         "ixy is missing"},
        {"<robot name='r'><link name='a'/><link name='b'/></robot>", "no joint connects 'b'"},
        {"<sdf>\n<model>\n</sdf>", "m.sdf:3: not well-formed XML: mismatched tag"},
        {"<html/>", "neither SDF"},
        {"", "not well-formed"}};
    for (int i = 0; i < COUNT(cases); i++) {
        const struct ran ran = imported(cases[i][0], 2);
        assert_has(ran.err, cases[i][1]);
        cr_expect_str_empty(ran.out);
    }
    assert_has(assert_exit(tumble("import", MODEL("twin.sdf"), "--model", "twine"), 2).err,
               "one of: floor, twin");
    assert_has(assert_exit(tumble("import", MODEL("twin.sdf"), "--model", "floor"), 0).err,
               "static in Gazebo");
}

static const char *urdf_with(const char *inside) {
    return format("<robot name='r'><link name='a'><inertial>%s<mass value='2'/><inertia ixx='1' "
                  "iyy='2' izz='2.5' ixy='0' ixz='0' iyz='0'/></inertial></link></robot>",
                  inside);
}

/* A quarter turn about z swaps the moments about x and y. */
Test(import, an_origin_may_have_a_quaternion) {
    const struct ran ran = imported(urdf_with("<origin xyz='0 0 1' quat_xyzw='0 0 1 1'/>"), 0);
    EXPECT_BODY(ran.out, BODY_MASS, 2, 0, 0, 1, 2, 0, 0, 0, 1, 0, 0, 0, 2.5);
    assert_has(imported(urdf_with("<origin rpy='0 0 1' quat_xyzw='0 0 1 1'/>"), 2).err, "keep one");
    assert_has(imported(urdf_with("<origin quat_xyzw='0 0 0 0'/>"), 2).err, "no rotation");
}

Test(import, lists_what_it_does_not_read_of_an_inertial) {
    assert_has(imported(urdf_with("<pose>0 0 1 0 0 0</pose>"), 0).err, "<pose> in <inertial>: a");
    assert_has(imported(urdf_with("<origin ryp='0 0 1'/>"), 0).err, "attribute ryp of <origin>: a");
    assert_has(imported(urdf_with("<mass value='3'/>"), 0).err, "a second <mass> in <inertial>: a");
    const char *said =
        imported(sdf("<link name='a'><inertial Auto='true'><mass>2</mass><pose degree='true'/>"
                     "<inertia><Ixx>3</Ixx></inertia></inertial></link>"),
                 0)
            .err;
    for (const char *const *part = LIST("<Ixx> in <inertia>: a", "lacks <ixx>",
                                        "attribute Auto of <inertial>", "degree of <pose>");
         *part; part++) {
        assert_has(said, *part);
    }
}

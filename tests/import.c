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

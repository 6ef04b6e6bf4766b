/* The digest covers all that is stored of the members, and damage to a result is found. */
#include "store/format.h"
#include "support/support.h"

SUITE(damage);

#define STORED SOURCE_DIR "/tests/stored/"
#define STUDY STORED "checksums-6.yaml"

static void run_to(const char *path, const char *const *words) {
    assert_exit(run_program(joined(LIST(TUMBLE, "run", STUDY, "-o", path, "--backend", "reference"),
                                   words)),
                0);
}

static struct text *contents_of(const char *path) {
    static struct text file;
    text_free(&file);
    assert_ok(read_file(path, 1 << 26, &file));
    return &file;
}

static void copy_with_flip(const char *path, size_t at, int bit) {
    struct text *file = contents_of(path);
    FILE *copy = fopen("bad.h5", "wb");
    file->data[at] = (char)(file->data[at] ^ 1 << bit);
    cr_assert(copy && fwrite(file->data, 1, file->size, copy) == file->size && fclose(copy) == 0);
}

static size_t place_of(const char *path, const char *bytes) {
    const struct text *file = contents_of(path);
    const char *found = memmem(file->data, file->size, bytes, strlen(bytes));
    cr_assert_not_null(found, "%s", bytes);
    return (size_t)(found - file->data);
}

/* In the first byte of the dataset, or of its last chunk. */
static void flip_value(const char *path, const char *name) {
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    const hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
    haddr_t at = H5Dget_offset(dataset);
    if (at == HADDR_UNDEF) {
        unsigned filters = 0;
        hsize_t size = 0;
        cr_assert_geq(
            H5Dget_chunk_info_by_coord(dataset, &(hsize_t){BLOCK_ROWS}, &filters, &at, &size), 0);
    }
    cr_assert(H5Dclose(dataset) >= 0 && H5Fclose(file) >= 0, "%s", name);
    copy_with_flip(path, at, 0);
}

static void expect_damage(struct ran ran) { assert_has(assert_exit(ran, 2).err, "damaged"); }

Test(damage, the_digest_changes_with_all_that_is_stored_of_a_member) {
    const char *plain = digest(run(STUDY, NULL));
    for (const char *const *change =
             LIST("measures.top={max: 2*wz}", "observables.twice=3*wz", "inputs.spare=2",
                  "chaos=true", "output.every=0.25", "section.period=0.3",
                  "stop=[{variable: wx, above: 9}, {variable: yaw, above: 2.5}]");
         *change; change++) {
        cr_expect_str_neq(digest(run(STUDY, LIST(*change))), plain, "%s", *change);
    }
    cr_expect_str_eq(digest(run(STUDY, LIST("--batch=1", "--threads=2"))), plain);
}

Test(damage, the_sign_of_a_nan_does_not_reach_the_digest) {
    cr_expect_str_eq(digest(run(STUDY, LIST("observables.twice=sqrt(-wz)"))),
                     digest(run(STUDY, LIST("observables.twice=-sqrt(-wz)"))));
}

Test(damage, a_flipped_bit_in_any_table_is_not_exported) {
    static const char *const columns[][2] = {
        {"inputs", "spin"}, {"final", "member"},  {"final", "status"},    {"final", "top"},
        {"crossings", "t"}, {"trajectory", "wz"}, {"statistics", "mean"}, {"outcomes", "variable"}};
    run_to("r.h5", NULL);
    for (int i = 0; i < COUNT(columns); i++) {
        flip_value("r.h5", format("%s/%s", columns[i][0], columns[i][1]));
        const struct ran ran = assert_exit(tumble("export", "bad.h5", columns[i][0]), 2);
        assert_has(ran.err, format("the column %s of %s", columns[i][1], columns[i][0]));
        cr_expect_str_eq(strchr(ran.out, '\n'), "\n", "no row is printed");
        expect_damage(tumble("info", "bad.h5"));
    }
}

Test(damage, a_long_column_is_verified_whether_it_is_read_whole_or_in_part) {
    enum { MEMBERS = BLOCK_ROWS + 5 };
    static double values[MEMBERS];
    run_to("r.h5", LIST("--set", format("ensemble.members=%d", MEMBERS), "--set", "output=null",
                        "--set", "section=null", "--set", "integrator.duration=1e-6"));
    assert_ok(tumble_result_verify(open_result("r.h5")));
    flip_value("r.h5", "final/wz");
    const tumble_result *bad = open_result("bad.h5");
    cr_expect_eq(tumble_result_read(bad, "final", "wz", 0, MEMBERS, values), TUMBLE_BAD_INPUT);
    cr_expect_eq(tumble_result_read(bad, "final", "wz", 3, 1, values), TUMBLE_BAD_INPUT);
    assert_ok(tumble_result_read(bad, "final", "lz", 0, MEMBERS, values));
}

Test(damage, a_flipped_bit_is_neither_merged_nor_extended) {
    run_to("a.h5", LIST("--members", "0:2"));
    run_to("b.h5", LIST("--members", "2:3"));
    for (const char *const *name = LIST("final/energy", "accumulators/1"); *name; name++) {
        flip_value("a.h5", *name);
        expect_damage(tumble("merge", "bad.h5", "b.h5", "-o", "r.h5"));
        expect_damage(tumble("run", STUDY, "-o", "bad.h5", "--extend"));
        cr_expect_eq(files_here(), 3);
    }
}

/* The heap's first object has its size 24 bytes in. */
Test(damage, a_flipped_bit_in_a_text_or_in_the_heap_of_texts_is_found) {
    run_to("r.h5", NULL);
    copy_with_flip("r.h5", place_of("r.h5", "duration: 1") + strlen("duration: "), 1);
    assert_has(assert_exit(tumble("export", "bad.h5", "final"), 2).err, "/study");
    for (size_t at = 8; at < 32; at += at == 11 ? 13 : 1) {
        copy_with_flip("r.h5", place_of("r.h5", "GCOL") + at, 4);
        expect_damage(tumble("info", "bad.h5"));
    }
}

Test(damage, a_flipped_bit_in_the_header_of_a_group_loses_no_fact_in_silence) {
    run_to("r.h5", NULL);
    for (const char *const *fact = LIST("casimir_ll", "stopped", "member_steps"); *fact; fact++) {
        copy_with_flip("r.h5", place_of("r.h5", *fact), 0);
        /* HDF5 1.10 leaks a block of its own when a header fails its checksum. */
        expect_damage(run_program(LIST("ASAN_OPTIONS=detect_leaks=0", TUMBLE, "info", "bad.h5")));
    }
}

Test(damage, the_states_of_an_older_result_are_verified_by_its_digest) {
    for (const char *const *name =
             LIST("result-1", "bins-2-part-b", "clocks-3", "orbits-4", "outcomes-5");
         *name; name++) {
        const char *path = format(STORED "%s.h5", *name);
        assert_ok(tumble_result_verify(open_result(path)));
        flip_value(path, "final/lz");
        assert_has(assert_exit(tumble("export", "bad.h5", "final"), 2).err, "digest");
    }
}

Test(damage, what_a_user_adds_to_a_result_is_no_damage) {
    run_to("r.h5", NULL);
    const hid_t file = H5Fopen("r.h5", H5F_ACC_RDWR, H5P_DEFAULT);
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, H5T_VARIABLE);
    const hid_t note =
        H5Acreate2(file, "note", type, H5Screate(H5S_SCALAR), H5P_DEFAULT, H5P_DEFAULT);
    cr_assert(H5Awrite(note, type, LIST("mine")) >= 0 && H5Aclose(note) >= 0 &&
              H5Fclose(file) >= 0);
    assert_has(assert_exit(tumble("info", "r.h5"), 0).out, "mine");
}

/* A member keeps its spin, which is its number plus 1. */
Test(damage, a_result_of_version_6_opens_grows_and_shows_damage) {
    const tumble_result *result = open_result(STORED "checksums-6.h5");
    assert_near(number(result, "", "format_version"), 6, 0);
    assert_ok(tumble_result_verify(result));
    assert_near(column(result, "final", "top")[2], 3, 1e-12);
    flip_value(STORED "checksums-6.h5", "final/top");
    expect_damage(tumble("export", "bad.h5", "final"));
    assert_exit(run_program(LIST("cp", STORED "checksums-6.h5", "r.h5")), 0);
    run_to("r.h5", LIST("--extend", "--set", "ensemble.members=5"));
    assert_near(column(open_result("r.h5"), "final", "top")[4], 5, 1e-12);
}

/* Opens bad.h5, a fresh copy, for an edit. */
static hid_t copy_to_edit(const char *path) {
    assert_exit(run_program(LIST("cp", path, "bad.h5")), 0);
    return H5Fopen("bad.h5", H5F_ACC_RDWR, H5P_DEFAULT);
}

static void copy_without(const char *path, const char *const *names) {
    const hid_t file = copy_to_edit(path);
    for (; *names; names++) {
        cr_assert_geq(H5Ldelete(file, *names, H5P_DEFAULT), 0, "%s", *names);
    }
    cr_assert_geq(H5Fclose(file), 0);
}

static void copy_with_swap(const char *path, const char *one, const char *other) {
    const hid_t file = copy_to_edit(path);
    const char *const *names = LIST("spare", one, other, "spare");
    for (int i = 0; i < 3; i++) {
        cr_assert_geq(H5Lmove(file, names[i + 1], file, names[i], H5P_DEFAULT, H5P_DEFAULT), 0);
    }
    cr_assert_geq(H5Fclose(file), 0);
}

Test(damage, a_missing_table_or_text_is_found) {
    run_to("r.h5", LIST("--set", "inputs.unused=2"));
    for (const char *const *name = LIST("statistics", "warnings"); *name; name++) {
        copy_without("r.h5", LIST(*name));
        assert_has(assert_exit(tumble("info", "bad.h5"), 2).err, format("/%s is missing", *name));
    }
    const hid_t file = copy_to_edit("r.h5");
    cr_assert(H5Adelete_by_name(file, "warnings", "1", H5P_DEFAULT) >= 0 && H5Fclose(file) >= 0);
    assert_has(assert_exit(tumble("info", "bad.h5"), 2).err, "/warnings/1 is missing");
}

Test(damage, swapped_columns_and_an_edited_count_are_found) {
    run_to("r.h5", NULL);
    copy_with_swap("r.h5", "final/wx", "final/wz");
    assert_has(assert_exit(tumble("info", "bad.h5"), 2).err, "digest");
    const hid_t file = copy_to_edit("r.h5");
    const hid_t counts = H5Gopen2(file, "counts", H5P_DEFAULT);
    const hid_t count = H5Aopen(counts, "ok", H5P_DEFAULT);
    cr_assert(H5Awrite(count, H5T_NATIVE_INT, &(int){7}) >= 0 && H5Aclose(count) >= 0 &&
              H5Gclose(counts) >= 0 && H5Fclose(file) >= 0);
    assert_has(assert_exit(tumble("info", "bad.h5"), 2).err, "counts 7 members as ok");
}

Test(damage, a_column_without_its_checksum_may_be_changed) {
    run_to("r.h5", NULL);
    const hid_t file = copy_to_edit("r.h5");
    cr_assert(H5Adelete_by_name(file, "final/wz", "checksum", H5P_DEFAULT) >= 0 &&
              H5Fclose(file) >= 0);
    flip_value("bad.h5", "final/wz");
    assert_exit(tumble("info", "bad.h5"), 0);
}

static struct ran resume_requiring(const char *path) {
    return tumble("run", STUDY, "-o", path, "--backend", "reference", "--set",
                  "requirements={fast: wz > 0}", "--resume", "--require", "0.9");
}

/* Three members that all pass give the bounds 0.44 and 1. */
Test(damage, no_requirement_is_met_by_a_missing_or_swapped_bound) {
    assert_exit(resume_requiring("r.h5"), 4);
    assert_exit(resume_requiring("r.h5"), 4);
    copy_without("r.h5", LIST("requirements", "checksums"));
    assert_has(assert_exit(tumble("info", "bad.h5"), 2).err, "requirements is missing");
    expect_damage(resume_requiring("bad.h5"));
    copy_without("r.h5", LIST("requirements", "checksums", "verdict"));
    assert_has(assert_exit(resume_requiring("bad.h5"), 2).err, "no table requirements");
    copy_with_swap("r.h5", "requirements/low", "requirements/high");
    expect_damage(resume_requiring("bad.h5"));
}

/* Calls every function of the library, rightly and wrongly. It writes into the current folder. */

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <splitlp.h>

#define CHECK(holds) check((holds), #holds, __LINE__)
#define OK(call) CHECK((call) == 0)
#define FAILS(failed, words) CHECK((failed) && strstr(splitlp_error(), (words)) != NULL)
#define REFUSED(call, words) FAILS((call) == -1, words)
#define NUMBERS(...) ((const double[]){__VA_ARGS__})
#define INDICES(...) ((const int64_t[]){__VA_ARGS__})
#define INTS(...) ((const int[]){__VA_ARGS__})

static void check(int holds, const char *claim, int line) {
    if (!holds) {
        fprintf(stderr, "line %d: %s\nlast error: %s\n", line, claim, splitlp_error());
        exit(EXIT_FAILURE);
    }
}

static int near(double found, double wanted) { return fabs(found - wanted) <= 1e-5; }

static int are(const double *found, double first, double second) {
    return near(found[0], first) && near(found[1], second);
}

static int solves_to(splitlp_model *model, double objective) {
    return splitlp_solve(model) == SPLITLP_OPTIMAL && near(splitlp_objective(model), objective);
}

/* Maximise 5a + 4b, with 6a + 4b <= 24 and a + 2b <= 6. The optimum is 21, at (3, 1.5). */
static splitlp_model *workshop(void) {
    splitlp_model *model = splitlp_new(2, 2, INDICES(0, 2, 4), INDICES(0, 1, 0, 1),
                                       NUMBERS(6, 1, 4, 2), NUMBERS(5, 4), NULL, NUMBERS(24, 6),
                                       NULL, NULL);
    OK(splitlp_set_maximize(model, 1));
    return model;
}

static void a_vertex_has_duals_ranges_and_a_basis(void) {
    splitlp_model *model = workshop(), *other = workshop();
    double pair[2], costs[4], bounds[4], sides[4];
    int columns[2], rows[2];
    OK(splitlp_set_option(model, "ranging", "true"));
    CHECK(solves_to(model, 21) && splitlp_seconds(model) > 0);
    CHECK(splitlp_get_x(model, pair) == 0 && are(pair, 3, 1.5));
    CHECK(splitlp_get_y(model, pair) == 0 && are(pair, 0.75, 0.5));
    CHECK(splitlp_get_z(model, pair) == 0 && are(pair, 0, 0));
    CHECK(splitlp_get_row_activity(model, pair) == 0 && are(pair, 24, 6));
    OK(splitlp_get_ranging(model, costs, bounds, sides));
    CHECK(are(costs, 2, 6) && isnan(bounds[0]) && are(sides, 12, 36) && are(sides + 2, 4, 12));
    OK(splitlp_get_basis(model, columns, rows));
    CHECK(columns[0] == SPLITLP_BASIC && rows[1] == SPLITLP_AT_UPPER);

    OK(splitlp_set_basis(other, columns, rows));
    CHECK(solves_to(other, 21));
    CHECK(splitlp_iterations(other) == 0 && splitlp_simplex_iterations(other) == 0);
    OK(splitlp_set_basis(other, columns, columns));
    CHECK(solves_to(other, 21) && strstr(splitlp_warnings(), "repaired") != NULL);
    splitlp_free(model);
    splitlp_free(other);
}

static void edits_go_on_from_the_basis(void) {
    splitlp_model *model = workshop();
    OK(splitlp_set_option(model, "vertex", "true"));
    CHECK(solves_to(model, 21));
    splitlp_model *copy = splitlp_copy(model);
    OK(splitlp_set_bounds(model, 1, INDICES(1), NUMBERS(0), NUMBERS(1)));
    FAILS(isnan(splitlp_objective(model)), "not been solved");
    CHECK(solves_to(model, 62.0 / 3) && splitlp_iterations(model) == 0);
    OK(splitlp_set_row_bounds(model, 1, INDICES(0), NULL, NUMBERS(22)));
    OK(splitlp_set_constant(model, 100));
    CHECK(solves_to(model, 119) && splitlp_constant(model) == 100);
    OK(splitlp_add_rows(model, 1, INDICES(0, 1), INDICES(0), NUMBERS(2), NULL, NUMBERS(4)));
    CHECK(solves_to(model, 114));
    OK(splitlp_add_columns(model, 1, INDICES(0, 1), INDICES(1), NUMBERS(1), NUMBERS(1), NULL, NULL));
    CHECK(solves_to(model, 116) && splitlp_rows(model) == 3 && splitlp_columns(model) == 3);
    OK(splitlp_set_coefficients(model, 1, INDICES(1), INDICES(2), NUMBERS(2)));
    CHECK(solves_to(model, 115));
    OK(splitlp_remove_rows(model, 1, INDICES(2)));
    OK(splitlp_remove_columns(model, 1, INDICES(2)));
    CHECK(solves_to(model, 119));
    CHECK(near(splitlp_objective(copy), 21) && solves_to(copy, 21));
    splitlp_free(model);
    splitlp_free(copy);
}

static void blocks_are_stacked_sorted_and_summed(void) {
    const splitlp_block blocks[] = {
        {2, INDICES(0, 3, 4), INDICES(1, 0, 1, 0), NUMBERS(1, 6, 2, 0), NULL},
        {1, NULL, NULL, NULL, NULL},
        {1, NULL, NULL, NULL, NUMBERS(0, 7)},
    };
    splitlp_model *model = splitlp_new_from_blocks(3, blocks, 2, NULL, NULL, NULL, NULL, NULL);
    int64_t starts[3], indices[3];
    double values[3], lower[4], upper[4];
    int maximize = 1;
    CHECK(splitlp_rows(model) == 4 && splitlp_nonzeros(model) == 3);
    OK(splitlp_get_matrix(model, starts, indices, values));
    CHECK(starts[1] == 2 && indices[0] == 0 && indices[1] == 1 && indices[2] == 3);
    CHECK(are(values, 6, 3) && values[2] == 7);
    CHECK(splitlp_get_cost(model, values) == 0 && are(values, 0, 0));
    CHECK(splitlp_get_bounds(model, lower, upper) == 0 && lower[1] == 0 && upper[1] > 1e300);
    CHECK(splitlp_get_row_bounds(model, lower, upper) == 0 && lower[3] < -1e300 && upper[3] > 1e300);
    CHECK(splitlp_get_maximize(model, &maximize) == 0 && maximize == 0);
    splitlp_free(model);

    model = splitlp_new(0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
    CHECK(solves_to(model, 0) && splitlp_get_x(model, NULL) == 0);
    splitlp_free(model);
}

static void a_quadratic_objective_must_be_convex(void) {
    splitlp_model *model = workshop();
    int64_t starts[3], indices[2];
    double pair[2];
    OK(splitlp_set_hessian(model, INDICES(0, 1, 2), INDICES(0, 1), NUMBERS(-5, -4)));
    CHECK(solves_to(model, 4.5) && splitlp_get_x(model, pair) == 0 && are(pair, 1, 1));
    CHECK(splitlp_hessian_nonzeros(model) == 2);
    CHECK(splitlp_get_hessian(model, starts, indices, pair) == 0 && are(pair, -5, -4));
    REFUSED(splitlp_set_hessian(model, INDICES(0, 1, 1), INDICES(1), NUMBERS(1)), "symmetric");
    OK(splitlp_set_maximize(model, 0));
    FAILS(splitlp_solve(model) == SPLITLP_NOT_CONVEX, "not convex");
    OK(splitlp_set_maximize(model, 1));
    OK(splitlp_set_hessian(model, NULL, NULL, NULL));
    CHECK(solves_to(model, 21) && splitlp_get_hessian(model, starts, NULL, NULL) == 0);
    CHECK(starts[2] == 0);
    splitlp_free(model);
}

static void no_optimum_has_its_proof(void) {
    splitlp_model *model = workshop();
    double ray[2];
    int columns[2], rows[2];
    char name[8];
    FAILS(splitlp_iis(model) == NULL, "ended as optimal");
    OK(splitlp_set_bounds(model, 1, INDICES(1), NUMBERS(4), NULL));
    CHECK(splitlp_solve(model) == SPLITLP_INFEASIBLE);
    CHECK(splitlp_get_dual_ray(model, ray) == 0 && ray[0] == 0 && ray[1] != 0);
    CHECK(splitlp_get_conflict(model, columns, rows) == 0 && columns[1] && !rows[0] && rows[1]);
    REFUSED(splitlp_get_x(model, ray), "ended as infeasible, has no point");
    splitlp_model *subsystem = splitlp_iis(model);
    CHECK(splitlp_rows(subsystem) == 1 && splitlp_solve(subsystem) == SPLITLP_INFEASIBLE);
    CHECK(splitlp_get_row_name(subsystem, 0, name, sizeof name) == 2 && strcmp(name, "R2") == 0);

    OK(splitlp_set_row_bounds(model, 2, INDICES(0, 1), NULL, NULL));
    CHECK(splitlp_solve(model) == SPLITLP_UNBOUNDED);
    CHECK(splitlp_get_primal_ray(model, ray) == 0 && 5 * ray[0] + 4 * ray[1] > 0);
    splitlp_free(model);
    splitlp_free(subsystem);
}

struct watch {
    splitlp_model *model;
    pthread_t caller;
    splitlp_event stop_at;
    int calls[4];
    double first_x;
};

static int watch_and_stop(const splitlp_progress *progress, void *data) {
    struct watch *watch = data;
    CHECK(pthread_equal(pthread_self(), watch->caller) && progress->name != NULL);
    REFUSED(splitlp_set_constant(watch->model, 1), "in use");
    splitlp_free(watch->model);
    if (progress->event == SPLITLP_INCUMBENT && watch->calls[SPLITLP_INCUMBENT] == 0) {
        watch->first_x = progress->x[0];
    }
    watch->calls[progress->event]++;
    return progress->event == watch->stop_at;
}

static void a_callback_runs_on_the_calling_thread_and_can_stop(void) {
    splitlp_model *model = workshop();
    struct watch watch = {model, pthread_self(), SPLITLP_ITERATION, {0}, NAN};
    int integrality[2];
    OK(splitlp_set_option(model, "preset", "paper"));
    OK(splitlp_set_option(model, "threads", "2"));
    OK(splitlp_set_callback(model, watch_and_stop, &watch));
    CHECK(splitlp_solve(model) == SPLITLP_INTERRUPTED && watch.calls[SPLITLP_ITERATION] == 1);
    watch.stop_at = SPLITLP_INCUMBENT;
    CHECK(solves_to(model, 21) && splitlp_cg_iterations(model) > 0);
    CHECK(watch.calls[SPLITLP_ITERATION] == splitlp_iterations(model) + 2);

    OK(splitlp_set_integrality(model, 2, INDICES(0, 1), INTS(1, 1)));
    CHECK(splitlp_get_integrality(model, integrality) == 0 && integrality[1] == 1);
    OK(splitlp_set_start(model, NUMBERS(2, 1)));
    CHECK(splitlp_solve(model) == SPLITLP_INTERRUPTED);
    CHECK(watch.first_x == 2 && splitlp_objective(model) == 14);
    OK(splitlp_set_callback(model, NULL, NULL));
    OK(splitlp_set_start(model, NUMBERS(9, 9)));
    OK(splitlp_set_option(model, "gap", "0"));
    CHECK(solves_to(model, 20) && strstr(splitlp_warnings(), "not used") != NULL);
    CHECK(near(splitlp_bound(model), 20) && near(splitlp_mip_gap(model), 0));
    CHECK(splitlp_nodes(model) >= 0);
    splitlp_free(model);
}

static void files_keep_the_model_and_its_basis(void) {
    splitlp_model *model = workshop();
    char name[5];
    OK(splitlp_set_names(model, "shop", NULL, (const char *const[]){"desks", "shelves"}));
    OK(splitlp_set_option(model, "vertex", "true"));
    CHECK(solves_to(model, 21));
    OK(splitlp_write(model, "shop.mps.gz"));
    OK(splitlp_write_solution(model, "shop.json"));
    OK(splitlp_write_basis(model, "shop.bas"));
    REFUSED(splitlp_write(model, "shop.txt"), ".mps");
    REFUSED(splitlp_write(model, "absent/shop.lp"), "absent/shop.lp");
    FAILS(splitlp_read("absent.lp") == NULL, "absent.lp");

    splitlp_model *same = splitlp_read("shop.mps.gz");
    REFUSED(splitlp_read_basis(same, "shop.json"), "shop.json");
    OK(splitlp_read_basis(same, "shop.bas"));
    CHECK(solves_to(same, 21) && splitlp_iterations(same) == 0);
    CHECK(splitlp_get_name(same, name, sizeof name) == 4 && strcmp(name, "shop") == 0);
    CHECK(splitlp_get_column_name(same, 1, name, sizeof name) == 7 && strcmp(name, "shel") == 0);
    CHECK(splitlp_get_column_name(same, 0, NULL, 0) == 5);
    splitlp_free(model);
    splitlp_free(same);
}

static int is_refused(int64_t rows, const int64_t *starts, const int64_t *indices,
                      const double *values, const double *cost) {
    return splitlp_new(rows, 2, starts, indices, values, cost, NULL, NULL, NULL, NULL) == NULL;
}

static void bad_arrays_make_no_model(void) {
    const int64_t *starts = INDICES(0, 1, 2), *indices = INDICES(0, 0);
    const double *ones = NUMBERS(1, 1);
    FAILS(is_refused(-1, starts, indices, ones, ones), "rows must be from 0");
    FAILS(is_refused(INT64_MAX, starts, indices, ones, ones), "rows must be from 0");
    FAILS(is_refused(1, NULL, indices, ones, ones), "starts must not be NULL");
    FAILS(is_refused(1, starts, NULL, ones, ones), "indices must not be NULL");
    FAILS(is_refused(1, starts, indices, NULL, ones), "values must not be NULL");
    FAILS(is_refused(1, INDICES(1, 2, 3), indices, ones, ones), "begin with 0");
    FAILS(is_refused(1, INDICES(0, 2, 1), indices, ones, ones), "must not fall");
    FAILS(is_refused(1, starts, INDICES(0, 1), ones, ones), "the index 1");
    FAILS(is_refused(1, starts, INDICES(-1, 0), ones, ones), "the index -1");
    FAILS(is_refused(1, starts, indices, NUMBERS(1, NAN), ones), "column C2 in row R1 is NaN");
    FAILS(is_refused(1, starts, indices, ones, NUMBERS(INFINITY, 1)), "cost of column C1");
}

static void a_refused_call_changes_nothing(void) {
    splitlp_model *model = workshop();
    double x[2];
    REFUSED(splitlp_get_x(model, x), "not been solved");
    CHECK(solves_to(model, 21));
    REFUSED(splitlp_get_x(model, NULL), "x must not be NULL");
    REFUSED(splitlp_get_basis(model, NULL, NULL), "has no basis");
    REFUSED(splitlp_nodes(model), "has no search");
    REFUSED(splitlp_set_cost(model, 2, INDICES(0, 2), NUMBERS(9, 9)), "the index 2");
    REFUSED(splitlp_set_cost(model, 3, INDICES(0, 0, 1), NUMBERS(9, 8, NAN)), "NaN");
    REFUSED(splitlp_set_cost(model, -1, INDICES(0), NUMBERS(9)), "count must be");
    REFUSED(splitlp_set_cost(model, 1, NULL, NUMBERS(9)), "columns must not be NULL");
    REFUSED(splitlp_set_cost(model, 1, INDICES(0), NULL), "values must not be NULL");
    REFUSED(splitlp_set_bounds(model, 2, INDICES(0, 1), NULL, NUMBERS(1, NAN)), "NaN");
    REFUSED(splitlp_set_row_bounds(model, 2, INDICES(0, 1), NUMBERS(1, INFINITY), NULL), "inf");
    REFUSED(splitlp_set_coefficients(model, 1, INDICES(0), INDICES(0), NUMBERS(NAN)), "NaN");
    REFUSED(splitlp_set_integrality(model, 2, INDICES(1, 0), INTS(1, 2)), "0 or 1");
    REFUSED(splitlp_set_constant(model, NAN), "NaN");
    REFUSED(splitlp_set_start(model, NUMBERS(0, NAN)), "entry 2 of x is NaN");
    REFUSED(splitlp_set_basis(model, INTS(0, 4), INTS(1, 1)), "no basis status");
    REFUSED(splitlp_set_names(model, NULL, (const char *const[]){"a", NULL}, NULL), "row_names");
    REFUSED(splitlp_add_rows(model, 1, INDICES(0, 1), INDICES(2), NUMBERS(1), NULL, NULL), "index");
    REFUSED(splitlp_add_columns(model, 1, NULL, NULL, NULL, NUMBERS(NAN), NULL, NULL), "NaN");
    REFUSED(splitlp_remove_rows(model, 2, INDICES(0, 5)), "the index 5");
    REFUSED(splitlp_get_row_name(model, 2, NULL, 0), "the index 2");
    REFUSED(splitlp_set_option(model, "speed", "high"), "no option speed");
    REFUSED(splitlp_set_option(model, "tol", "nan"), "tolerance");
    REFUSED(splitlp_set_option(model, "tol", NULL), "value must not be NULL");
    REFUSED(splitlp_set_option(model, "\xff", "1"), "UTF-8");
    CHECK(near(splitlp_objective(model), 21) && solves_to(model, 21));
    splitlp_free(model);

    FAILS(splitlp_solve(NULL) == SPLITLP_ERROR, "model must not be NULL");
    CHECK(splitlp_copy(NULL) == NULL && splitlp_rows(NULL) == -1 && isnan(splitlp_objective(NULL)));
    CHECK(splitlp_set_maximize(NULL, 1) == -1 && splitlp_read(NULL) == NULL);
    CHECK(strcmp(splitlp_status_name(SPLITLP_NODE_LIMIT), "node_limit") == 0);
    CHECK(strcmp(splitlp_status_name(99), "error") == 0);
    splitlp_free(NULL);
}

/* The argument is the version that pkg-config gives. */
int main(int count, char **arguments) {
    CHECK(count == 2 && strcmp(splitlp_version(), arguments[1]) == 0);
    a_vertex_has_duals_ranges_and_a_basis();
    edits_go_on_from_the_basis();
    blocks_are_stacked_sorted_and_summed();
    a_quadratic_objective_must_be_convex();
    no_optimum_has_its_proof();
    a_callback_runs_on_the_calling_thread_and_can_stop();
    files_keep_the_model_and_its_basis();
    bad_arrays_make_no_model();
    a_refused_call_changes_nothing();
    return EXIT_SUCCESS;
}

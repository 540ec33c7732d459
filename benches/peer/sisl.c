/* Times SISL on the patches in a file. SISL is under the AGPL, so it is linked only into this separate program.
 *
 * The file is native doubles: the number of patches, and for each its degrees m and n, its number of
 * coordinates (4 if it is rational), and its premultiplied points with the first parameter running fastest.
 *
 * usage: sisl FILE        writes the seconds in s1990, then each cone's axis and half-angle
 *        sisl FILE GRID   writes the seconds in s2500, then each patch's Gaussian curvature at its last sample
 *
 * Making and freeing the surfaces is not timed.
 */
#define SISLNEEDPROTOTYPES
#include <sisl.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { MOST = 26 };

void s1990(SISLSurf *surface, double tolerance, int *status);

static void require(int holds, const char *otherwise) {
    if (!holds) {
        fprintf(stderr, "sisl: %s\n", otherwise);
        exit(1);
    }
}

static void get(FILE *file, double *values, size_t count) {
    require(fread(values, sizeof *values, count, file) == count, "the input ends early");
}

static void put(const double *values, size_t count) {
    require(fwrite(values, sizeof *values, count, stdout) == count, "cannot write");
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static SISLSurf *read_surface(FILE *file) {
    double header[3], knots[2][2 * MOST], points[4 * MOST * MOST];
    get(file, header, 3);
    int orders[2] = {(int)header[0] + 1, (int)header[1] + 1}, width = (int)header[2];
    for (int k = 0; k < 2; k++) {
        require(orders[k] > 1 && orders[k] <= MOST && (width == 3 || width == 4), "a header is out of range");
        for (int i = 0; i < 2 * orders[k]; i++) knots[k][i] = i >= orders[k];
    }
    get(file, points, (size_t)(width * orders[0] * orders[1]));
    SISLSurf *surface = newSurf(orders[0], orders[1], orders[0], orders[1], knots[0], knots[1], points, width - 2, 3, 1);
    require(surface != NULL, "out of memory");
    return surface;
}

static void cones(SISLSurf **surfaces, size_t count) {
    int status;
    double start = now();
    for (size_t i = 0; i < count; i++) s1990(surfaces[i], 1e-9, &status);
    double seconds = now() - start;
    put(&seconds, 1);
    for (size_t i = 0; i < count; i++) {
        const SISLdir *cone = surfaces[i]->pdir;
        double any[4] = {0, 0, 1, 3.141592653589793};
        int has_cone = cone != NULL && cone->igtpi == 0;
        put(has_cone ? cone->ecoef : any, 3);
        put(has_cone ? &cone->aang : any + 3, 1);
    }
}

static void curvatures(SISLSurf **surfaces, size_t count, int grid) {
    double *last = calloc(count, sizeof *last);
    require(last != NULL && grid > 1, "bad grid, or out of memory");
    double start = now();
    for (size_t i = 0; i < count; i++) {
        int left[2] = {0, 0}, status;
        for (int k = 0; k < grid * grid; k++) {
            double at[2] = {(double)(k / grid) / (grid - 1), (double)(k % grid) / (grid - 1)};
            s2500(surfaces[i], 0, 0, 0, at, left, left + 1, last + i, &status);
        }
    }
    double seconds = now() - start;
    put(&seconds, 1);
    put(last, count);
    free(last);
}

int main(int argc, char **argv) {
    FILE *file = argc > 1 ? fopen(argv[1], "rb") : NULL;
    require(file != NULL, "usage: sisl FILE [GRID]");
    double given;
    get(file, &given, 1);
    size_t count = (size_t)given;
    SISLSurf **surfaces = calloc(count, sizeof *surfaces);
    require(surfaces != NULL, "out of memory");
    for (size_t i = 0; i < count; i++) surfaces[i] = read_surface(file);
    if (argc > 2) {
        curvatures(surfaces, count, atoi(argv[2]));
    } else {
        cones(surfaces, count);
    }
    for (size_t i = 0; i < count; i++) freeSurf(surfaces[i]);
    free(surfaces);
    return fclose(file);
}

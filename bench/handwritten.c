/* Simulated annealing written for one problem at a time, as a yardstick for Oriel's local search.
 *
 *     handwritten tour|layout SECONDS < instance
 *
 * An instance is its size, and then a matrix of distances, and for a layout one of flows. Both are symmetric.
 * It prints the least cost that it found, and the number of moves that it tried. */

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST = 1000, NEAR = 10, BATCH = 10000, DRAWS = 4096 };

static int n, distance[MOST][MOST], flow[MOST][MOST], near[MOST][NEAR];
/* The item at each place, and the place of each item. */
static int item[MOST], place[MOST];
static double exponential[DRAWS];

static uint32_t below(uint32_t bound) {
    static uint64_t state = 88172645463325252u;
    state ^= state << 13;
    state ^= state >> 7;
    state ^= state << 17;
    return (uint32_t)(((state >> 32) * bound) >> 32);
}

static void swap(int a, int b) {
    int held = item[a];
    place[item[a] = item[b]] = a;
    place[item[b] = held] = b;
}

static int following(int at) { return at + 1 == n ? 0 : at + 1; }

/* Each move returns the change of the cost, which is 0 if it is not made. */
static long two_opt(double limit) {
    int a = below(n), i = place[a], j = place[near[a][below(NEAR)]];
    int b = item[j], after_a = item[following(i)], after_b = item[following(j)];
    long change = distance[a][b] + distance[after_a][after_b] - distance[a][after_a] - distance[b][after_b];
    if (change > limit) return 0;
    for (int low = (i < j ? i : j) + 1, high = i < j ? j : i; low < high; low++, high--) swap(low, high);
    return change;
}

static long exchange(double limit) {
    int a = below(n), b = (a + 1 + below(n - 1)) % n;
    long change = 0;
    for (int c = 0; c < n; c++)
        change += (long)(flow[a][c] - flow[b][c]) * (distance[item[b]][item[c]] - distance[item[a]][item[c]]);
    change = 2 * (change + 2L * flow[a][b] * distance[item[a]][item[b]]);
    if (change > limit) return 0;
    swap(a, b);
    return change;
}

static int read_matrix(int matrix[MOST][MOST]) {
    for (int at = 0; at < n * n; at++)
        if (scanf("%d", &matrix[at / n][at % n]) != 1) return 0;
    return 1;
}

static void find_neighbours(int a) {
    char is_taken[MOST] = {0};
    is_taken[a] = 1;
    for (int rank = 0; rank < NEAR; rank++) {
        int best = -1;
        for (int b = 0; b < n; b++)
            if (!is_taken[b] && (best < 0 || distance[a][b] < distance[a][best])) best = b;
        is_taken[near[a][rank] = best] = 1;
    }
}

int main(int count, char **arguments) {
    int is_tour = count == 3 && !strcmp(arguments[1], "tour");
    if (count != 3 || scanf("%d", &n) != 1 || n <= NEAR || n > MOST || !read_matrix(distance) ||
        (!is_tour && !read_matrix(flow))) {
        fputs("usage: handwritten tour|layout SECONDS < instance of 11 to 1000\n", stderr);
        return 1;
    }
    long cost = 0, moves = 0;
    double seconds = atof(arguments[2]), scale = 0;
    for (int a = 0; a < n; a++) {
        item[a] = place[a] = a;
        find_neighbours(a);
        cost += is_tour ? distance[a][following(a)] : 0;
        for (int b = 0; b < n; b++) cost += (long)flow[a][b] * distance[a][b];
        scale += (double)distance[a][near[a][2]] / n;
    }
    if (!is_tour) scale = cost / (8.0 * n * sqrt(n));
    for (int at = 0; at < DRAWS; at++) exponential[at] = -log((at + 0.5) / DRAWS);
    long best = cost;
    for (double part; (part = clock() / (seconds * CLOCKS_PER_SEC)) < 1; moves += BATCH) {
        double temperature = scale * pow(0.05, part);
        for (int step = 0; step < BATCH; step++) {
            double limit = temperature * exponential[below(DRAWS)];
            cost += is_tour ? two_opt(limit) : exchange(limit);
            if (cost < best) best = cost;
        }
    }
    printf("%ld %ld\n", best, moves);
    return 0;
}

/* Weights of symmetric compositions. A step applies a first-order map and its adjoint in turn, each
 * for its weight times h. The tables hold the first half of each palindrome. */
#ifndef TUMBLE_KERNELS_METHODS_COMPOSITIONS_H
#define TUMBLE_KERNELS_METHODS_COMPOSITIONS_H

/* Blanes and Moan (2002). */
TABLE scalar weights_4[] = {(scalar)0.0792036964311957, (scalar)0.1303114101821663,
                            (scalar)0.2228614958676077, (scalar)-0.3667132690474257,
                            (scalar)0.3246481886897062, (scalar)0.1096884778767498};
TABLE scalar weights_6[] = {(scalar)0.0502627644003922, (scalar)0.0985536835006498,
                            (scalar)0.3149606169276942, (scalar)-0.4473464826954782,
                            (scalar)0.4924263724898759, (scalar)-0.4251187677976909,
                            (scalar)0.2370639139781219, (scalar)0.1956024886000531,
                            (scalar)0.3463581898507269, (scalar)-0.3627627792543449};

/* Kahan and Li (1997): weights of a symmetric step, which the map and its adjoint share. */
TABLE scalar weights_8[] = {
    (scalar)0.13020248308889008087881763,  (scalar)0.56116298177510838456196441,
    (scalar)-0.38947496264484728640807860, (scalar)0.15884190655515560089621075,
    (scalar)-0.39590389413323757733623154, (scalar)0.18453964097831570709183254,
    (scalar)0.25837438768632204729397911,  (scalar)0.29501172360931029887096624,
    (scalar)-0.60550853383003451169892108};

/* The tuned ones have the same three forms, and meet the same conditions of order (Murua and
 * Sanz-Serna, 1999). What that leaves free was chosen by a Gauss-Newton search from a few hundred
 * starts, for the least error in momenta and energy at a given cost. The errors were those of 48
 * random bodies, half of them vehicles and half in potentials, at steps at which the published set
 * of order 6 is off by 1e-4 to 1e-6 (for order 4), 3e-5 to 1e-11 (for 6), or that of order 8 by
 * 1e-9 to 1e-12. bench/weights.py measures the gain on other bodies. */
TABLE scalar tuned_4[] = {(scalar)0.08306794580651249,  (scalar)0.162249979720221,
                          (scalar)0.23505518580835638,  (scalar)0.3735023736761234,
                          (scalar)-0.41239714128833455, (scalar)0.05852165627712139};
TABLE scalar tuned_6[] = {
    (scalar)0.025094387905302315, (scalar)0.04353663002858796,  (scalar)0.10860608171621877,
    (scalar)-0.17148854473504216, (scalar)0.198966655161993,    (scalar)-0.1805648962138469,
    (scalar)0.11618343183086642,  (scalar)0.058218224268539176, (scalar)0.05892269018508402,
    (scalar)0.1064564042184968,   (scalar)0.3082565281421114,   (scalar)-0.3105103829953318,
    (scalar)-0.31527448999243646, (scalar)0.35232660638092134,  (scalar)-0.3314798494906973,
    (scalar)0.28133454136836,     (scalar)0.08437445060242163,  (scalar)0.0670415316184518};
TABLE scalar tuned_8[] = {
    (scalar)0.07211724043693196,  (scalar)0.11720295072596541,  (scalar)-0.162314134098011,
    (scalar)0.10872853216984806,  (scalar)0.12071746543212335,  (scalar)0.12709143475722048,
    (scalar)0.209804232013008,    (scalar)-0.37611474151068314, (scalar)0.48850523006967306,
    (scalar)-0.42522734127355327, (scalar)0.06399140612239695,  (scalar)0.4162130873960835,
    (scalar)-0.5214307244820069};

#define WEIGHTS_IN(table) (int)(sizeof(table) / sizeof(scalar))

/* How often the map and its adjoint each act in one step. */
INLINE int composition_pairs(int order, int tuned) {
    switch (order) {
    case 4:
        return tuned ? WEIGHTS_IN(tuned_4) : WEIGHTS_IN(weights_4);
    case 6:
        return tuned ? WEIGHTS_IN(tuned_6) : WEIGHTS_IN(weights_6);
    case 8:
        return 2 * (tuned ? WEIGHTS_IN(tuned_8) : WEIGHTS_IN(weights_8)) - 1;
    default:
        return 1;
    }
}

/* The weight of map i, from 0; zero beyond either end. */
INLINE scalar composition_weight(int order, int tuned, int i) {
    const int pairs = composition_pairs(order, tuned);
    if (i >= pairs) {
        i = 2 * pairs - 1 - i;
    }
    if (i < 0) {
        return 0;
    }
    switch (order) {
    case 4:
        return tuned ? tuned_4[i] : weights_4[i];
    case 6:
        return tuned ? tuned_6[i] : weights_6[i];
    case 8:
        return (scalar)0.5 * (tuned ? tuned_8[i / 2] : weights_8[i / 2]);
    default:
        return (scalar)0.5;
    }
}

#endif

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

/* How often the map and its adjoint each act in one step. */
INLINE int composition_pairs(int order) {
    return order == 2 ? 1 : order == 4 ? 6 : order == 6 ? 10 : 17;
}

/* The weight of map i, from 0; zero beyond either end. */
INLINE scalar composition_weight(int order, int i) {
    const int pairs = composition_pairs(order);
    if (i >= pairs) {
        i = 2 * pairs - 1 - i;
    }
    if (i < 0) {
        return 0;
    }
    switch (order) {
    case 4:
        return weights_4[i];
    case 6:
        return weights_6[i];
    case 8:
        return (scalar)0.5 * weights_8[i / 2];
    default:
        return (scalar)0.5;
    }
}

#endif

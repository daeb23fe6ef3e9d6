package io.streamwise.model;

import java.util.Map;

/**
 * What a choice model holds besides its coefficient matrix.
 *
 * @param outsideOption whether a customer may buy nothing, which has utility 0
 * @param attributeMeans what an unknown attribute counts as
 * @param newItemIntercept the intercept of an item that is not among the outputs
 * @param newItemLoadings that item's row of v
 * @param factorCentres the mean of x'u over customers
 * @param deviations a row for each output and a last one for new items. Given factor scores f =
 *     x'u, the error of that item's utility has variance d[0]² + Σ (d[k+1] (f[k] − centre[k]))².
 */
public record Choice(
    boolean outsideOption,
    Map<String, Double> attributeMeans,
    double newItemIntercept,
    double[] newItemLoadings,
    double[] factorCentres,
    double[][] deviations) {}

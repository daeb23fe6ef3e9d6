package io.streamwise.assortment;

import io.streamwise.data.BadInputException;
import io.streamwise.data.Batch;
import io.streamwise.data.BatchBuilder;
import io.streamwise.data.NameIndex;
import io.streamwise.data.Names;
import io.streamwise.model.Choice;
import io.streamwise.model.ChoiceScores;
import io.streamwise.model.Estimate;
import io.streamwise.model.Model;
import io.streamwise.model.Scorer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Chooses assortments from one model version and one catalog. Safe to share between threads. */
public final class Recommender {
  private static final int DRIVERS = 5;
  private static final double LARGEST_FACTOR = 1e50;

  private final Scorer scorer;
  private final Choice choice;
  private final long observations;
  private final Policy policy;
  private final Map<String, CatalogItem> catalog = new HashMap<>();
  private final Shelf everything;

  /**
   * @param model null if it has no data yet
   * @param catalog if empty, every item that the model knows is on sale at revenue 1
   */
  public Recommender(@Nullable Model model, Collection<CatalogItem> catalog, Policy policy) {
    Estimate estimate = model == null ? Estimate.blank(true) : model.estimate();
    Choice ofModel = estimate.choice();
    if (ofModel == null) {
      throw new BadInputException("this model predicts targets, so it has no assortments");
    }
    this.scorer = new Scorer(estimate);
    this.choice = ofModel;
    this.observations = model == null ? 0 : model.observations();
    this.policy = policy;
    catalog.forEach(item -> this.catalog.put(item.item(), item));
    everything =
        shelf(
            catalog.isEmpty()
                ? estimate.outputs().stream().map(this::withoutCatalog).toList()
                : catalog.stream().filter(CatalogItem::available).toList());
  }

  /** Throws a {@link BadInputException} that says why, if no offer can meet the request. */
  public Assortment recommend(AssortmentRequest request, RandomGenerator random) {
    Batch customer = request.customer();
    Shelf shelf = customer.isChoice(0) ? shelf(candidates(customer)) : everything;
    Rules rules = new Rules(request, shelf);
    double[] factors = scorer.choices(customer).factors(0);
    for (int k = 0; k < factors.length; k++) {
      factors[k] =
          Double.isNaN(factors[k])
              ? 0
              : Math.max(-LARGEST_FACTOR, Math.min(LARGEST_FACTOR, factors[k]));
    }
    Utilities utilities = new Utilities(shelf, factors);
    if (request.explore() && offersAtRandom(customer, shelf)) {
      return describe(
          request, ordered(shelf, utilities, rules.draw(random)), "random", rules.drawPropensity());
    }
    boolean sample = request.explore() && policy.kind() == Policy.Kind.SAMPLE;
    if (sample) {
      utilities.perturb(random);
    }
    int[] best = new RevenueOptimizer(shelf, rules, utilities, choice.outsideOption()).best();
    return describe(
        request,
        ordered(shelf, utilities, best),
        sample ? "sample" : "greedy",
        sample ? Double.NaN : 1);
  }

  private boolean offersAtRandom(Batch customer, Shelf shelf) {
    int features = customer.features().names().size();
    return (observations == 0 && policy.kind() != Policy.Kind.GREEDY)
        || policy.offersAtRandom(observations, scorer.estimate().rank(), features, shelf.size());
  }

  /** With nothing to say what an item's attributes are, they count as unknown and not as 0. */
  private CatalogItem withoutCatalog(String item) {
    Map<String, Double> attributes = new LinkedHashMap<>();
    for (String column : scorer.estimate().shared().keySet()) {
      attributes.put(Names.field(column), Double.NaN);
    }
    return new CatalogItem(item, 1, true, null, attributes);
  }

  private List<CatalogItem> candidates(Batch customer) {
    List<CatalogItem> candidates = new ArrayList<>();
    for (int slot = customer.offerStart(0); slot < customer.offerEnd(0); slot++) {
      String name = customer.itemName(slot);
      CatalogItem listed = catalog.isEmpty() ? withoutCatalog(name) : catalog.get(name);
      if (listed != null && listed.available()) {
        Map<String, Double> given = customer.attributes().asMap(slot);
        Set<String> overridden =
            given.keySet().stream().map(Names::field).collect(Collectors.toSet());
        Map<String, Double> attributes = new LinkedHashMap<>(listed.features());
        attributes.keySet().removeIf(column -> overridden.contains(Names.field(column)));
        attributes.putAll(given);
        candidates.add(
            new CatalogItem(name, listed.revenue(), true, listed.category(), attributes));
      }
    }
    return candidates;
  }

  private Shelf shelf(List<CatalogItem> onSale) {
    List<CatalogItem> items =
        onSale.stream()
            .sorted(Comparator.comparingDouble(CatalogItem::revenue).reversed())
            .toList();
    double[] attributeUtilities = new double[items.size()];
    if (!scorer.estimate().shared().isEmpty()) {
      BatchBuilder rows = Batch.builder();
      items.forEach(item -> offer(rows, item).endRow());
      Arrays.setAll(attributeUtilities, scorer.choices(rows.build())::attributeUtility);
    }
    return new Shelf(items, attributeUtilities, scorer, choice);
  }

  private static BatchBuilder offer(BatchBuilder row, CatalogItem item) {
    row.offer(item.item());
    item.features().forEach(row::attribute);
    return row;
  }

  /** By what each item is expected to earn, most first. */
  private static List<CatalogItem> ordered(Shelf shelf, Utilities utilities, int[] picked) {
    record Earner(CatalogItem item, double logEarnings) {}
    List<Earner> earners = new ArrayList<>(picked.length);
    for (int j : picked) {
      earners.add(new Earner(shelf.items.get(j), utilities.mean(j) + Math.log(shelf.revenues[j])));
    }
    earners.sort(Comparator.comparingDouble(earner -> -earner.logEarnings()));
    return earners.stream().map(Earner::item).toList();
  }

  private Assortment describe(
      AssortmentRequest request, List<CatalogItem> items, String by, double propensity) {
    Batch offer = offer(request.customer(), items);
    double[] chances = scorer.choices(offer).probabilities(0);
    Map<String, Double> probabilities = new LinkedHashMap<>();
    double revenue = 0;
    for (int k = 0; k < items.size(); k++) {
      probabilities.put(items.get(k).item(), chances[k]);
      revenue += chances[k] * items.get(k).revenue();
    }
    return new Assortment(
        offer,
        probabilities,
        chances[items.size()],
        revenue,
        by,
        propensity,
        request.explain() ? drivers(offer) : Map.of());
  }

  private static Batch offer(Batch customer, List<CatalogItem> items) {
    BatchBuilder row = Batch.builder();
    items.forEach(item -> offer(row, item));
    return row.endRow().build().withFeatures(customer.features());
  }

  private Map<String, Map<String, Double>> drivers(Batch offer) {
    ChoiceScores scores = scorer.choices(offer);
    Map<String, Map<String, Double>> drivers = new LinkedHashMap<>();
    for (String item : offer.itemNames()) {
      int output = scorer.output(item);
      Map<String, Double> largest = new LinkedHashMap<>();
      if (output != NameIndex.ABSENT) {
        scores.contributions(0, output).entrySet().stream()
            .sorted(Comparator.comparingDouble(part -> -Math.abs(part.getValue())))
            .limit(DRIVERS)
            .forEach(part -> largest.put(part.getKey(), part.getValue()));
      }
      drivers.put(item, largest);
    }
    return drivers;
  }
}

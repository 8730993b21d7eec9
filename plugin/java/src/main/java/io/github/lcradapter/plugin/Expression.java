package io.github.lcradapter.plugin;

import io.github.lcradapter.v1.Operator;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** A regular path over the names of labels, for a {@link Walk}. It is immutable. */
public final class Expression {
  private record Term(
      Operator operator,
      Labels forward,
      Labels backward,
      Labels classes,
      String classLabel,
      int parts,
      long min,
      long max) {
    Term(Operator operator, int parts, long min, long max) {
      this(operator, Labels.NONE, Labels.NONE, Labels.NONE, "", parts, min, max);
    }
  }

  // Both are in prefix order, so nothing here recurses, however deep the expression is.
  private final List<Term> terms;
  private final List<Term> reversed;

  private Expression(List<Term> terms, List<Term> reversed) {
    this.terms = terms;
    this.reversed = reversed;
  }

  /** Follows one edge: one with a forward label along it, or with a backward label against it. */
  public static Expression hop(Labels forward, Labels backward) {
    return new Expression(hopTerms(forward, backward), hopTerms(backward, forward));
  }

  private static List<Term> hopTerms(Labels forward, Labels backward) {
    Objects.requireNonNull(forward, "labels");
    return List.of(new Term(Operator.OPERATOR_HOP, forward, backward, Labels.NONE, "", 0, 0, -1));
  }

  /**
   * Follows no edge, and matches at a node that is in one of the classes or, if {@code
   * classes.except()}, in none of them.
   *
   * @param classLabel unless empty, a class is the name of a node, to which its members have an
   *     edge with this label, as with rdf:type. Otherwise the classes are the source's own.
   */
  public static Expression test(String classLabel, Labels classes) {
    Objects.requireNonNull(classLabel, "classLabel");
    Objects.requireNonNull(classes, "classes");
    Labels none = Labels.NONE;
    var test = List.of(new Term(Operator.OPERATOR_TEST, none, none, classes, classLabel, 0, 0, -1));
    return new Expression(test, test);
  }

  /** Matches each part in turn. With no parts it matches the empty path. */
  public static Expression sequence(List<Expression> parts) {
    return of(new Term(Operator.OPERATOR_SEQUENCE, parts.size(), 0, -1), parts);
  }

  /** Matches any one of the parts. With no parts it matches nothing. */
  public static Expression alternative(List<Expression> parts) {
    return of(new Term(Operator.OPERATOR_ALTERNATIVE, parts.size(), 0, -1), parts);
  }

  /** Matches this expression from min to max times. A max of {@link Walk#UNBOUNDED} is no bound. */
  public Expression repeat(long min, long max) {
    if (min < 0 || max >= 0 && max < min) {
      throw new IllegalArgumentException(
          "a path cannot repeat from " + min + " to " + max + " times");
    }
    return of(new Term(Operator.OPERATOR_REPEAT, 0, min, Math.max(max, -1)), List.of(this));
  }

  /** Returns the same paths, walked from their other end. */
  public Expression reverse() {
    return new Expression(reversed, terms);
  }

  private static Expression of(Term head, List<Expression> parts) {
    List<Term> terms = new ArrayList<>(List.of(head));
    List<Term> reversed = new ArrayList<>(terms);
    parts.forEach(part -> terms.addAll(part.terms));
    for (var before = parts.listIterator(parts.size()); before.hasPrevious(); ) {
      reversed.addAll(before.previous().reversed);
    }
    return new Expression(terms, reversed);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Expression expression && terms.equals(expression.terms);
  }

  @Override
  public int hashCode() {
    return terms.hashCode();
  }

  @Override
  public String toString() {
    return "Expression" + terms;
  }

  /** Encodes the terms for the successive messages of a {@link Request}. */
  final class Encoder {
    private int begun;
    private Labels.Encoder forward = Labels.NONE.new Encoder();
    private Labels.Encoder backward = forward;
    private Labels.Encoder classes = forward;

    boolean hasNext() {
      return begun < terms.size() || hasMoreNames();
    }

    private boolean hasMoreNames() {
      return forward.hasNext() || backward.hasNext() || classes.hasNext();
    }

    void addNext(io.github.lcradapter.v1.Walk.Builder part) {
      for (int bytes = 0; hasNext() && bytes < NameChunks.MAX_BYTES; ) {
        var term = nextTerm();
        part.addExpression(term);
        bytes += term.getSerializedSize() + 4;
      }
    }

    private io.github.lcradapter.v1.Term nextTerm() {
      var encoded = io.github.lcradapter.v1.Term.newBuilder();
      if (hasMoreNames()) {
        encoded.setOperator(Operator.OPERATOR_MORE_NAMES);
      } else {
        Term term = terms.get(begun++);
        encoded.setOperator(term.operator).setClassLabel(term.classLabel);
        encoded.setParts(term.parts).setMin(term.min);
        if (term.max >= 0) {
          encoded.setMax(term.max);
        }
        forward = term.forward.new Encoder();
        backward = term.backward.new Encoder();
        classes = term.classes.new Encoder();
      }
      encoded.setForward(forward.next()).setBackward(backward.next());
      return encoded.setClasses(classes.next()).build();
    }
  }
}

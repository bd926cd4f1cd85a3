package io.volgrid.calculators.model;

import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Input that a user can mend. The message names the cause and is fit to show as it stands. */
public class BadInputException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    private @Nullable String field;
    private long line;

    public BadInputException(String message) {
        super(message);
    }

    /** The same fault, prefixed with where it lies, such as {@code "quotes.csv line 7"}. */
    public BadInputException at(String place) {
        return copyLocationTo(new BadInputException(place + ": " + getMessage()));
    }

    /** The same fault in a line, counted from 1, which the message and {@link #line} then give. */
    public BadInputException atLine(long number) {
        BadInputException placed = copyLocationTo(at("line " + number));
        placed.line = number;
        return placed;
    }

    /** The same fault in a field, which the message and {@link #field} then give. */
    public BadInputException atField(String name) {
        return copyLocationTo(at("field '" + name + "'")).withField(name);
    }

    /** Sets {@link #field} and returns this exception, for a message that already makes the field clear. */
    public BadInputException withField(String name) {
        field = name;
        return this;
    }

    public static BadInputException inField(String field, String cause) {
        return new BadInputException("field '" + field + "' " + cause).withField(field);
    }

    /** The field at fault, if it is known. */
    public Optional<String> field() {
        return Optional.ofNullable(field);
    }

    /** The line at fault, from 1, if it was given to {@link #atLine}. */
    public OptionalLong line() {
        return line > 0 ? OptionalLong.of(line) : OptionalLong.empty();
    }

    /** Gives the copy this exception's line and field. For subclasses that override {@link #at}. */
    protected final <E extends BadInputException> E copyLocationTo(E copy) {
        BadInputException target = copy;
        target.field = field;
        target.line = line;
        return copy;
    }

    static void requireAmount(String field, double amount) {
        if (!(amount >= 0 && Double.isFinite(amount))) {
            throw inField(field, "must be finite and not negative, but is " + amount);
        }
    }

    static void requirePositive(String field, double amount) {
        if (!(amount > 0 && Double.isFinite(amount))) {
            throw inField(field, "must be finite and above zero, but is " + amount);
        }
    }

    static void requireWithin(String field, double number, double lowest, double highest) {
        if (!(number >= lowest && number <= highest)) {
            throw inField(field, "must lie between " + lowest + " and " + highest + ", but is " + number);
        }
    }
}

package io.volgrid.protocol.binary;

/** Stored bytes that this version cannot read: damaged, or written by a later version. */
public final class StoredFormatException extends RuntimeException {

    public StoredFormatException(String message) {
        super(message);
    }

    public StoredFormatException(String message, Throwable cause) {
        super(message, cause);
    }

    public static StoredFormatException unknown(String what) {
        return new StoredFormatException("the store holds " + what + ", which this version of volgrid does not know");
    }
}

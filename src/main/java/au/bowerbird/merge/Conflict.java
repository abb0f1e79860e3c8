package au.bowerbird.merge;

import au.bowerbird.change.Key;

/** Two known values of a patient's sex at birth, for a person to choose between. */
public record Conflict(Key patient, Side kept, Side other) {
    public record Side(String code, String label, String source) {}
}

package au.bowerbird.validation;

/** One error in a resource. The message may quote the resource, so it must not reach a log. */
public record Violation(String location, String message) {}

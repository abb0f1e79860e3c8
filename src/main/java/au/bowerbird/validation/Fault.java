package au.bowerbird.validation;

import au.bowerbird.validation.tree.Node;

/** A violation, and the element that is to blame for it. */
record Fault(Node at, Violation violation) {
    Fault(Node at, String message) {
        this(at, new Violation(at.location(), message));
    }
}

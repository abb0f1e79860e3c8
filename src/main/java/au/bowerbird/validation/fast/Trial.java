package au.bowerbird.validation.fast;

import au.bowerbird.validation.tree.Node;

/** @deprecated only Bowerbird's own validator needs this; call {@code Validator.check} */
@Deprecated
public final class Trial {
    private final ResourceCheck check;

    Trial(ResourceCheck check) {
        this.check = check;
    }

    public boolean passes(Node resource) {
        return check.passes(resource);
    }

    public boolean meets(Node element, String url) {
        return check.meets(element, url);
    }
}

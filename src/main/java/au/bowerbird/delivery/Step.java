package au.bowerbird.delivery;

import java.util.Locale;

/** The steps of routes/delivery.yaml, in their order. */
enum Step {
    MAP,
    INTRODUCE,
    FETCH,
    MERGE,
    VALIDATE,
    CONFIRM,
    WRITE,
    SETTLE;

    String beanName() {
        return name().toLowerCase(Locale.ROOT);
    }
}

package au.bowerbird.console;

import jakarta.ws.rs.NameBinding;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** Marks requests that must come from a form that the console served. */
@NameBinding
@Retention(RetentionPolicy.RUNTIME)
@interface FromOwnPage {}

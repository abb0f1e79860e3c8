package au.bowerbird.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.monitor.Words;
import au.bowerbird.ops.Browsing;
import io.quarkus.security.identity.SecurityIdentity;
import io.vertx.core.http.Cookie;
import io.vertx.core.http.CookieSameSite;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Named;
import jakarta.ws.rs.core.Response;
import java.net.URLDecoder;
import java.security.MessageDigest;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What every page knows of the person who asked for it. Templates reach it as {@code inject:visit}. */
@RequestScoped
@Named("visit")
public class Visit {
    private static final String TOKEN = "bowerbird-token";
    private static final String NOTICE = "bowerbird-notice";
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("d MMM yyyy, HH:mm:ss", Locale.ENGLISH);

    private final RoutingContext request;
    private final SecurityIdentity identity;
    private final ZoneId zone;
    private final Clock clock;
    private @Nullable String token;

    Visit(RoutingContext request, SecurityIdentity identity, Browsing browsing, Clock clock) {
        this.request = request;
        this.identity = identity;
        this.zone = browsing.zone();
        this.clock = clock;
    }

    public String user() {
        return identity.getPrincipal().getName();
    }

    /** Only decides which buttons to show. The access policy decides who may press them. */
    public boolean mayOperate() {
        return identity.hasRole("operator");
    }

    /** The token that forms carry. It is also in a cookie that no other site can read or have sent. */
    public String token() {
        if (token == null) {
            token = cookie(TOKEN).orElseGet(() -> UUID.randomUUID().toString());
            request.response().addCookie(newCookie(TOKEN, token));
        }
        return token;
    }

    boolean sentOwnToken(String sent) {
        return cookie(TOKEN)
                .filter(own -> MessageDigest.isEqual(own.getBytes(UTF_8), sent.getBytes(UTF_8)))
                .isPresent();
    }

    /** Goes to a page, which says once what was done. */
    Response done(String page, String notice) {
        request.response().addCookie(newCookie(NOTICE, Formats.inUrl(notice)));
        // Not seeOther, whose absolute address would be wrong behind a proxy.
        return Response.status(Response.Status.SEE_OTHER)
                .header("Location", page)
                .build();
    }

    public @Nullable String takeNotice() {
        var notice = cookie(NOTICE);
        notice.ifPresent(
                unused -> request.response().addCookie(newCookie(NOTICE, "").setMaxAge(0)));
        return notice.filter(text -> text.matches("([^%]|%\\p{XDigit}{2}){1,300}"))
                .map(text -> URLDecoder.decode(text, UTF_8))
                .orElse(null);
    }

    public ZoneId zone() {
        return zone;
    }

    public String time(Instant instant) {
        return TIME.format(instant.atZone(zone));
    }

    public String ago(Instant instant) {
        return Words.span(Duration.between(instant, clock.instant())) + " ago";
    }

    private Optional<String> cookie(String name) {
        return Optional.ofNullable(request.request().getCookie(name))
                .map(Cookie::getValue)
                .filter(value -> !value.isEmpty());
    }

    private Cookie newCookie(String name, String value) {
        return Cookie.cookie(name, value)
                .setPath("/")
                .setHttpOnly(true)
                .setSameSite(CookieSameSite.LAX)
                .setSecure(request.request().isSSL());
    }
}

package au.bowerbird.security.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.security.users.Passwords;
import au.bowerbird.security.users.Role;
import io.quarkus.security.AuthenticationFailedException;
import io.quarkus.security.identity.IdentityProviderManager;
import io.quarkus.security.identity.SecurityIdentity;
import io.quarkus.security.runtime.QuarkusPrincipal;
import io.quarkus.security.runtime.QuarkusSecurityIdentity;
import io.quarkus.vertx.http.runtime.security.ChallengeData;
import io.quarkus.vertx.http.runtime.security.HttpAuthenticationMechanism;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Future;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import org.apache.commons.lang3.Strings;

/** Finds who is asking, by HTTP Basic against the users file. What it leaves undecided goes on to quarkus-oidc. */
@Singleton
class LogIn implements HttpAuthenticationMechanism {
    private static final String BASIC = "Basic ";
    private static final SecurityIdentity LOCAL = identity("local", List.of(Role.OPERATOR));
    private static final SecurityIdentity NOBODY =
            QuarkusSecurityIdentity.builder().setAnonymous(true).build();

    private final HttpAccess access;

    LogIn(HttpAccess access) {
        this.access = access;
    }

    @Override
    public int getPriority() {
        return Integer.MAX_VALUE;
    }

    @Override
    public Uni<SecurityIdentity> authenticate(RoutingContext context, IdentityProviderManager providers) {
        var header = context.request().getHeader("Authorization");
        if (RequiredRoles.roleFor(context).isEmpty()) {
            return Uni.createFrom().item(NOBODY); // a probe must not wait on the OIDC provider
        } else if (access.isOpen()) {
            return Uni.createFrom().item(LOCAL);
        } else if (access.passwords().isPresent() && Strings.CI.startsWith(header, BASIC)) {
            return basic(context, access.passwords().get(), header.substring(BASIC.length()));
        }
        return Uni.createFrom().nullItem();
    }

    /** A person at the console is left for quarkus-oidc to send to the provider. A program gets a 401. */
    @Override
    public Uni<ChallengeData> getChallenge(RoutingContext context) {
        if (access.oidc().isPresent()
                && !context.normalizedPath().startsWith("/api/")
                && !context.request().headers().contains("Authorization")) {
            return Uni.createFrom().nullItem();
        }
        var scheme = access.passwords().isPresent() ? "Basic realm=\"Bowerbird\", charset=\"UTF-8\"" : "Bearer";
        return Uni.createFrom().item(new ChallengeData(401, "WWW-Authenticate", scheme));
    }

    private static Uni<SecurityIdentity> basic(RoutingContext context, Passwords passwords, String encoded) {
        var nameAndPassword = decoded(encoded).split(":", 2);
        if (nameAndPassword.length < 2) {
            return Uni.createFrom().failure(new AuthenticationFailedException());
        }
        try {
            var checked = passwords.check(
                    nameAndPassword[0],
                    nameAndPassword[1],
                    context.request().remoteAddress().hostAddress());
            // The request goes on from its own thread, not the hasher's.
            var resumed = Future.fromCompletionStage(checked, context.vertx().getOrCreateContext());
            return Uni.createFrom()
                    .completionStage(resumed.toCompletionStage())
                    .map(found -> found.orElseThrow(AuthenticationFailedException::new))
                    .map(user -> identity(user.name(), user.roles()));
        } catch (RejectedExecutionException e) {
            return AccessPolicy.refuse(context, 429, "Too many log-ins are waiting: try again shortly.");
        }
    }

    private static String decoded(String base64) {
        try {
            return new String(Base64.getDecoder().decode(base64.strip()), UTF_8);
        } catch (IllegalArgumentException e) {
            return "";
        }
    }

    private static SecurityIdentity identity(String name, List<Role> roles) {
        var identity = QuarkusSecurityIdentity.builder().setPrincipal(new QuarkusPrincipal(name));
        roles.forEach(role -> identity.addRole(role.toString()));
        return identity.build();
    }
}

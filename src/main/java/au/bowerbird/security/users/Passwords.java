package au.bowerbird.security.users;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.security.Reloading;
import com.google.common.hash.HashCode;
import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jboss.logging.Logger;

/**
 * Checks passwords against the users file as it is now. A right one is hashed once and then known by a quick keyed
 * digest. The rest queue for one thread, so that guessing is slow and cannot starve intake.
 */
public final class Passwords {
    private static final Logger LOG = Logger.getLogger(Passwords.class);
    private static final int MOST_WAITING = 256;

    private final Reloading<Map<String, User>> users;
    private final Map<User, HashCode> proven = new ConcurrentHashMap<>();
    private final HashFunction digest = Hashing.hmacSha256(randomKey());
    private final Executor hasher = new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(MOST_WAITING),
            new ThreadFactoryBuilder()
                    .setNameFormat("passwords")
                    .setDaemon(true)
                    .build());

    public Passwords(UsersFile file) {
        // The edit that broke the file may also have removed someone, so the old list is not kept.
        users = new Reloading<>(List.of(file.path()), file::read, (before, failure) -> {
            LOG.errorf("No password is accepted until this is mended: %s", failure.getMessage());
            return Map.of();
        });
    }

    /** Throws {@link RejectedExecutionException} if too many are waiting. */
    public CompletableFuture<Optional<User>> check(String name, String password, String from) {
        var known = remembered(name, password);
        return known.isPresent()
                ? CompletableFuture.completedFuture(known)
                : CompletableFuture.supplyAsync(
                        () -> remembered(name, password).or(() -> hashed(name, password, from)), hasher);
    }

    private Optional<User> remembered(String name, String password) {
        var offered = digest.hashString(password, UTF_8);
        return Optional.ofNullable(users.get().get(name)).filter(user -> offered.equals(proven.get(user)));
    }

    private Optional<User> hashed(String name, String password, String from) {
        var all = users.get();
        var user = all.get(name);
        // An unknown name takes as long as a known one. It is not logged, as it may be a password in the wrong box.
        var standIn = Optional.ofNullable(user).or(() -> all.values().stream().findAny());
        boolean right = standIn.filter(someone -> someone.hasPassword(password)).isPresent();
        if (user == null || !right) {
            LOG.warnf(
                    "Refused a log-in from %s: %s", from, user == null ? "no such user" : "wrong password for " + user);
            return Optional.empty();
        }
        proven.put(user, digest.hashString(password, UTF_8));
        return Optional.of(user);
    }

    private static byte[] randomKey() {
        var key = new byte[32];
        new SecureRandom().nextBytes(key);
        return key;
    }
}

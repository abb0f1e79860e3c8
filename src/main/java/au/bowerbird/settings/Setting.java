package au.bowerbird.settings;

import au.bowerbird.change.Internal;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.source.Pid8;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Every setting there is, with its default and its form. docs/settings.md explains each. */
public final class Setting<T> {
    private static final List<Setting<?>> ALL = new ArrayList<>();

    public static final Setting<URI> FHIR_URL = of("bowerbird.fhir.url", null, Forms::httpUrl);
    public static final Setting<Duration> FHIR_TIMEOUT = of("bowerbird.fhir.timeout", "60s", Forms::timeout);
    public static final Setting<Duration> FHIR_PATIENCE = of("bowerbird.fhir.patience", "8s", Forms::timeout);
    public static final Setting<Integer> BATCH_SIZE = of("bowerbird.fhir.batch-size", "50", Forms.number(1, 1000));
    public static final Setting<Integer> WORKERS = of("bowerbird.fhir.workers", "4", Forms.number(1, 32));
    public static final Setting<Duration> MAX_BACKOFF = of("bowerbird.fhir.max-backoff", "15s", Forms::timeout);
    public static final Setting<Integer> BUNDLE_ENTRIES =
            of("bowerbird.fhir.bundle-entries", null, Forms.number(1, 1_000_000));
    public static final Setting<Predicate<String>> PROFILES = of("bowerbird.fhir.profiles", "all", Forms::profiles);
    public static final Setting<URI> PROXY_URL = of("bowerbird.fhir.proxy.url", null, Forms::proxy);
    public static final Setting<String> PROXY_USER = of("bowerbird.fhir.proxy.user", null, Function.identity());
    public static final Setting<Secret> PROXY_PASSWORD = of("bowerbird.fhir.proxy.password", null, Secret::new);
    public static final Setting<Secret> FHIR_HEADERS = of("bowerbird.fhir.headers", null, Secret::new);

    public static final Setting<String> FHIR_USER = of("bowerbird.fhir.user", null, Function.identity());
    public static final Setting<Secret> FHIR_PASSWORD = of("bowerbird.fhir.password", null, Secret::new);
    public static final Setting<Secret> FHIR_TOKEN = of("bowerbird.fhir.token", null, Secret::new);
    public static final Setting<URI> OAUTH_TOKEN_URL = of("bowerbird.fhir.oauth.token-url", null, Forms::endpoint);
    public static final Setting<String> OAUTH_CLIENT_ID =
            of("bowerbird.fhir.oauth.client-id", null, Function.identity());
    public static final Setting<Secret> OAUTH_CLIENT_SECRET =
            of("bowerbird.fhir.oauth.client-secret", null, Secret::new);
    public static final Setting<String> OAUTH_SCOPE = of("bowerbird.fhir.oauth.scope", null, Function.identity());
    public static final Setting<Path> OAUTH_KEY = of("bowerbird.fhir.oauth.key", null, Forms::keyFile);
    public static final Setting<String> OAUTH_KEY_ID = of("bowerbird.fhir.oauth.key-id", null, Function.identity());
    public static final Setting<Secret> OAUTH_KEY_PASSWORD = of("bowerbird.fhir.oauth.key-password", null, Secret::new);
    public static final Setting<Path> OAUTH_CERTIFICATE = of("bowerbird.fhir.oauth.certificate", null, Forms::keyFile);
    public static final Setting<String> AWS_REGION = of("bowerbird.fhir.aws.region", null, Forms::awsName);
    public static final Setting<String> AWS_SERVICE = of("bowerbird.fhir.aws.service", "healthlake", Forms::awsName);
    public static final Setting<Path> FHIR_TLS_CA = of("bowerbird.fhir.tls.ca", null, Forms::keyFile);
    public static final Setting<Path> FHIR_TLS_CERTIFICATE = of("bowerbird.fhir.tls.certificate", null, Forms::keyFile);
    public static final Setting<Path> FHIR_TLS_KEY = of("bowerbird.fhir.tls.key", null, Forms::keyFile);
    public static final Setting<Secret> FHIR_TLS_PASSWORD = of("bowerbird.fhir.tls.password", null, Secret::new);

    public static final Setting<String> MLLP_HOST = of("bowerbird.mllp.host", "127.0.0.1", Function.identity());
    public static final Setting<Integer> MLLP_PORT = of("bowerbird.mllp.port", "2575", Forms.number(1, 65535));
    public static final Setting<Integer> MAX_CONNECTIONS =
            of("bowerbird.mllp.max-connections", "500", Forms.number(1, 10_000));
    public static final Setting<Duration> FRAME_TIMEOUT = of("bowerbird.mllp.frame-timeout", "60s", Forms::timeout);
    public static final Setting<Long> MAX_MESSAGE_SIZE =
            of("bowerbird.max-message-size", Hl7Message.MAX_MEGABYTES + "M", Forms::messageSize);

    public static final Setting<String> HTTP_HOST = of("quarkus.http.host", "127.0.0.1", Function.identity());
    public static final Setting<Integer> HTTP_PORT = of("quarkus.http.port", "8080", Forms.number(0, 65535));

    public static final Setting<String> MLLP_ALLOW = of("bowerbird.mllp.allow", null, Function.identity());
    public static final Setting<Path> MLLP_TLS_CERTIFICATE = of("bowerbird.mllp.tls.certificate", null, Forms::keyFile);
    public static final Setting<Path> MLLP_TLS_KEY = of("bowerbird.mllp.tls.key", null, Forms::keyFile);
    public static final Setting<Secret> MLLP_TLS_PASSWORD = of("bowerbird.mllp.tls.password", null, Secret::new);
    public static final Setting<Path> MLLP_TLS_CLIENT_CA = of("bowerbird.mllp.tls.client-ca", null, Forms::keyFile);
    public static final Setting<Path> HTTP_TLS_CERTIFICATE = of("bowerbird.http.tls.certificate", null, Forms::keyFile);
    public static final Setting<Path> HTTP_TLS_KEY = of("bowerbird.http.tls.key", null, Forms::keyFile);
    public static final Setting<Secret> HTTP_TLS_PASSWORD = of("bowerbird.http.tls.password", null, Secret::new);
    public static final Setting<Path> USERS_FILE = of("bowerbird.users-file", null, Path::of);
    public static final Setting<Boolean> WITHOUT_LOGINS = of("bowerbird.http.without-logins", "false", Forms::flag);
    public static final Setting<URI> OIDC_ISSUER = of("bowerbird.oidc.issuer", null, Forms::httpUrl);
    public static final Setting<String> OIDC_CLIENT_ID = of("bowerbird.oidc.client-id", null, Function.identity());
    public static final Setting<Secret> OIDC_CLIENT_SECRET = of("bowerbird.oidc.client-secret", null, Secret::new);
    public static final Setting<String> OIDC_AUDIENCE = of("bowerbird.oidc.audience", null, Function.identity());
    public static final Setting<String> OIDC_ROLES_CLAIM =
            of("bowerbird.oidc.roles-claim", "roles", Function.identity());
    public static final Setting<Path> OIDC_TLS_CA = of("bowerbird.oidc.tls.ca", null, Forms::keyFile);

    public static final Setting<String> KAFKA_BROKERS = of("bowerbird.kafka.brokers", null, Function.identity());
    public static final Setting<String> KAFKA_TOPIC = of("bowerbird.kafka.topic", "hl7", Function.identity());
    public static final Setting<String> KAFKA_GROUP = of("bowerbird.kafka.group", "bowerbird", Function.identity());

    public static final Setting<Path> DATA_DIR = of("bowerbird.data.dir", "data", Path::of);
    public static final Setting<Long> MIN_FREE_DISK = of("bowerbird.data.min-free", "256M", Forms::size);
    public static final Setting<String> DATABASE_URL = of("bowerbird.database.url", null, Forms::jdbcUrl);
    public static final Setting<String> DATABASE_USER = of("bowerbird.database.user", null, Function.identity());
    public static final Setting<Secret> DATABASE_PASSWORD = of("bowerbird.database.password", null, Secret::new);
    public static final Setting<String> NODE_NAME = of("bowerbird.node-name", null, Forms::nodeName);
    public static final Setting<Duration> RETENTION = of("bowerbird.retention", "30d", Forms::duration);

    public static final Setting<Duration> BACKLOG_AGE = of("bowerbird.alerts.backlog-age", "5m", Forms::duration);
    public static final Setting<URI> WEBHOOK_URL = of("bowerbird.alerts.webhook-url", null, Forms::webhook);
    public static final Setting<Duration> WEBHOOK_DELAY = of("bowerbird.alerts.webhook-delay", "30s", Forms::duration);

    public static final Setting<Path> ROUTES_DIR = of("bowerbird.routes.dir", "routes", Path::of);
    public static final Setting<Path> MAPPINGS_DIR = of("bowerbird.mappings.dir", "mappings", Path::of);
    public static final Setting<Pid8> PID8 = of(
            "bowerbird.pid8",
            null,
            Forms.oneOf("recorded", "sex-at-birth", "gender-identity").andThen(Pid8::parse));
    public static final Setting<Boolean> SEX_AT_BIRTH_OBSERVATION =
            of("bowerbird.sex-at-birth-observation", "true", Forms::flag);

    @Internal
    public static final Setting<Set<String>> RESOURCE_TYPES =
            of("bowerbird.resource-types", "none", Forms::resourceTypes);

    public static final Setting<Path> PACKAGES_DIR = of("bowerbird.validation.packages-dir", null, Path::of);
    public static final Setting<Boolean> FAST_PATH = of("bowerbird.validation.fast-path", "true", Forms::flag);
    public static final Setting<Integer> RECHECK_ONE_IN =
            of("bowerbird.validation.recheck-one-in", "1000", Forms.number(0, 1_000_000));

    private final String name;
    private final @Nullable String fallback;
    private final Function<String, T> form;

    private Setting(String name, @Nullable String fallback, Function<String, T> form) {
        this.name = name;
        this.fallback = fallback;
        this.form = form;
    }

    private static <T> Setting<T> of(String name, @Nullable String fallback, Function<String, T> form) {
        var setting = new Setting<>(name, fallback, form);
        ALL.add(setting);
        return setting;
    }

    static List<Setting<?>> all() {
        return List.copyOf(ALL);
    }

    /** The name in application.properties. */
    public String name() {
        return name;
    }

    /** The name in the environment. */
    public String variable() {
        return name.replaceAll("[.-]", "_").toUpperCase(Locale.ROOT);
    }

    @Nullable
    String fallback() {
        return fallback;
    }

    /** Throws IllegalArgumentException with what a good value looks like. */
    T parse(String text) {
        return form.apply(text);
    }
}

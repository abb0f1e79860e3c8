package au.bowerbird.delivery.check;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Party;
import au.bowerbird.delivery.FhirHttp;
import au.bowerbird.delivery.ProfileClaims;
import au.bowerbird.delivery.ServerChoices;
import au.bowerbird.delivery.server.Capabilities;
import au.bowerbird.delivery.server.FhirCalls;
import au.bowerbird.delivery.server.ServerFailure;
import au.bowerbird.delivery.server.ServerTarget;
import au.bowerbird.merge.Target;
import au.bowerbird.merge.Workspace;
import au.bowerbird.record.Mapper;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tries the FHIR server for everything that we need of it, as delivery would, and says how each went. */
@Internal
public final class ServerCheck {
    private static final int KEYS_IN_A_SEARCH = 50;

    private final FhirHttp http;
    private final ServerTarget server;
    private final ProfileClaims profiles;
    private final Checklist list;
    private final Workspace.Options options;

    public ServerCheck(FhirHttp http, ServerChoices choices, Workspace.Options options, Consumer<String> lines) {
        this.options = options;
        this.http = http;
        this.server = new ServerTarget(http.base(), FhirCalls.direct(http), choices.limits);
        this.profiles = choices.profiles;
        this.list = new Checklist(lines);
    }

    /** Returns whether everything passed. */
    public boolean withoutWrites() {
        return run(() -> list.skip("writes", "run again with --write, which writes a made-up patient and removes it"));
    }

    public boolean withWrites(Mapper mapper) {
        return run(() -> new TrialPatient(server, profiles, list).run(mapper, options));
    }

    private boolean run(Runnable writes) {
        if (!list.check("connect, sign in and search", this::probe)) {
            return false;
        }
        statement();
        for (var type : Stream.of(
                        List.of("Patient"),
                        options.aroundAPatient(),
                        Party.TYPES.stream()
                                .filter(options.addedTypes()::contains)
                                .toList())
                .flatMap(List::stream)
                .toList()) {
            list.check(
                    "search " + type
                            + (!options.aroundAPatient().contains(type)
                                    ? " by identifier"
                                    : " by identifier and patient"),
                    () -> search(type));
        }
        list.check("read by id", () -> server.read("Patient", "bb-nobody"));
        writes.run();
        server.dialect.limits().inWords().forEach(list::adapted);
        return list.hasPassed();
    }

    private void probe() {
        try {
            server.probe();
        } catch (ServerFailure failure) {
            throw new Checklist.Unmet(failure.ofEveryRecord()
                    + (failure.getMessage().contains("TLS") ? ": check bowerbird.fhir.tls.ca and .certificate" : "")
                    + (failure.getMessage().startsWith("cannot connect")
                            ? ": check BOWERBIRD_FHIR_URL, and bowerbird.fhir.proxy.url if there is a proxy on the way"
                            : "")
                    + (failure.status() == 401 || failure.status() == 403
                            ? " (bowerbird.fhir.password, .token, .oauth, .aws or .headers)"
                            : ""));
        }
    }

    /** Delivery does without one. */
    private void statement() {
        Capabilities capabilities;
        try {
            capabilities = Capabilities.of(http);
        } catch (ServerFailure failure) {
            list.skip("read the CapabilityStatement", failure.getMessage() + ", so limits are found by trying");
            return;
        }
        capabilities.teach(server.dialect);
        var software = capabilities.software();
        list.check("speak FHIR R4" + (software.isEmpty() ? "" : " (" + software + ")"), () -> {
            if (!capabilities.fhirVersion().matches("4\\.0.*|")) {
                throw new Checklist.Unmet("it is not FHIR 4.0: point BOWERBIRD_FHIR_URL at the server's R4 address");
            }
        });
    }

    private void search(String type) {
        List<Key> nobodies = IntStream.range(0, KEYS_IN_A_SEARCH)
                .mapToObj(i -> new Key("urn:bowerbird:probe", UUID.randomUUID().toString()))
                .toList();
        server.find(type, nobodies);
        if (type.equals("Patient")) {
            server.find(type, List.of(new Key(Target.ANY_SYSTEM, "bb-nobody")));
        } else if (options.aroundAPatient().contains(type)) {
            server.aboutAny(type, Set.of("bb-nobody"));
        }
    }
}

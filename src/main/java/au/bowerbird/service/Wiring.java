package au.bowerbird.service;

import au.bowerbird.delivery.Courier;
import au.bowerbird.delivery.Delivery;
import au.bowerbird.delivery.FhirHttp;
import au.bowerbird.delivery.JournalComponent;
import au.bowerbird.delivery.ServerChoices;
import au.bowerbird.delivery.server.CallsOnTheWorker;
import au.bowerbird.intake.Admission;
import au.bowerbird.intake.Allowance;
import au.bowerbird.intake.HapiInRoutes;
import au.bowerbird.intake.Hl7Intake;
import au.bowerbird.intake.IntakeSteps;
import au.bowerbird.intake.mllp.MllpListeners;
import au.bowerbird.journal.Journal;
import au.bowerbird.record.Mapper;
import au.bowerbird.security.access.HttpAccess;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.validation.Validator;
import ca.uhn.fhir.rest.client.api.IGenericClient;
import io.quarkus.arc.Unremovable;
import jakarta.enterprise.inject.Disposes;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Named;
import jakarta.inject.Provider;
import jakarta.inject.Singleton;
import java.time.Clock;
import org.apache.camel.spi.CamelContextCustomizer;

/** Builds the service's parts. The named ones are what the files in routes/ refer to. */
@Singleton
class Wiring {
    /** Handling a message takes several times its size, and delivery needs room too. */
    private static final int HEAP_SHARES = 8;

    private final Service.Foundation foundation = Service.foundation();

    @Produces
    @Singleton
    final Settings settings = foundation.settings();

    @Produces
    @Singleton
    final CurrentMappings mappings = foundation.mappings();

    @Produces
    @Singleton
    final Validator validator = foundation.validator();

    @Produces
    @Singleton
    final HttpAccess httpAccess = foundation.httpAccess();

    @Produces
    @Singleton
    final Clock clock = foundation.clock();

    @Produces
    @Singleton
    Journal journal() {
        return foundation.journal();
    }

    void close(@Disposes Journal journal) {
        journal.close();
    }

    @Produces
    @Singleton
    Allowance allowance() {
        return new Allowance(
                settings.get(Setting.MAX_MESSAGE_SIZE), Runtime.getRuntime().maxMemory() / HEAP_SHARES);
    }

    @Produces
    @Singleton
    Admission admission(SiteRoutes routes) {
        return new Admission(routes::transform);
    }

    @Produces
    @Singleton
    Hl7Intake intake(Journal journal, Admission admission) {
        return new Hl7Intake(journal, mappings, admission, clock);
    }

    @Produces
    @Singleton
    @Named("intake")
    IntakeSteps intakeSteps(Hl7Intake intake, Allowance allowance) {
        return new IntakeSteps(intake, allowance);
    }

    @Produces
    @Singleton
    @Named("mllp")
    MllpListeners mllp(Hl7Intake intake, Allowance allowance) {
        return new MllpListeners(
                intake,
                foundation.mllpAccess(),
                allowance,
                settings.get(Setting.MAX_CONNECTIONS),
                settings.get(Setting.FRAME_TIMEOUT));
    }

    @Produces
    @Singleton
    @Unremovable
    CamelContextCustomizer additionsToCamel(Provider<Delivery> delivery) {
        return camel -> {
            HapiInRoutes.install(camel);
            CallsOnTheWorker.install(camel);
            var journal = new JournalComponent(delivery.get());
            camel.addComponent("journal", journal);
            journal.bindSteps(camel);
        };
    }

    @Produces
    @Singleton
    FhirHttp fhirHttp() {
        return new FhirHttp(
                settings.get(Setting.FHIR_URL),
                settings.get(Setting.FHIR_TIMEOUT),
                settings.get(Setting.FHIR_PATIENCE),
                foundation.fhirSecurity());
    }

    @Produces
    @Singleton
    @Named("fhirClient")
    IGenericClient fhirClient(FhirHttp http) {
        return http.hapiClient();
    }

    @Produces
    @Singleton
    @Named("delivery")
    Delivery delivery(Journal journal, FhirHttp http, SiteRoutes routes) {
        var courier = new Courier(
                () -> new Mapper(mappings.get()),
                settings.mergeOptions(),
                validator,
                http,
                routes.fhirCalls(http),
                ServerChoices.from(settings),
                clock);
        return new Delivery(
                journal.queue(), courier, settings.get(Setting.BATCH_SIZE), settings.get(Setting.MAX_BACKOFF), clock);
    }

    @Produces
    @Singleton
    @Named("retention")
    Purge purge(Journal journal) {
        return new Purge(journal, settings.get(Setting.RETENTION), clock);
    }
}

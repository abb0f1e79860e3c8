package au.bowerbird.service;

import au.bowerbird.delivery.Courier;
import au.bowerbird.delivery.Delivery;
import au.bowerbird.delivery.FhirHttp;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.intake.Allowance;
import au.bowerbird.intake.Frame;
import au.bowerbird.intake.Hl7Intake;
import au.bowerbird.intake.mllp.MllpListeners;
import au.bowerbird.journal.Journal;
import au.bowerbird.merge.Workspace;
import au.bowerbird.record.Mapper;
import au.bowerbird.security.access.HttpAccess;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.validation.Validator;
import ca.uhn.fhir.rest.client.api.IGenericClient;
import ca.uhn.hl7v2.model.Message;
import io.quarkus.arc.Unremovable;
import jakarta.enterprise.inject.Disposes;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Named;
import jakarta.inject.Singleton;
import java.time.Clock;
import org.apache.camel.ProducerTemplate;
import org.apache.camel.spi.CamelContextCustomizer;
import org.apache.camel.support.SimpleTypeConverter;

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
    @Named("intake")
    Hl7Intake intake(Journal journal) {
        return new Hl7Intake(journal, mappings, clock);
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

    /** Lets camel-hl7's terser language read a frame. */
    @Produces
    @Singleton
    @Unremovable
    CamelContextCustomizer framesAsHapiMessages() {
        var converter = new SimpleTypeConverter(
                false,
                (type, exchange, frame) ->
                        ((Frame) frame).message().map(Hl7Message::hapi).orElseThrow());
        return camel -> camel.getTypeConverterRegistry().addTypeConverter(Message.class, Frame.class, converter);
    }

    @Produces
    @Singleton
    FhirHttp fhirHttp() {
        return new FhirHttp(
                settings.get(Setting.FHIR_URL), settings.get(Setting.FHIR_TIMEOUT), foundation.fhirSecurity());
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
    Delivery delivery(Journal journal, FhirHttp http, ProducerTemplate routes) {
        var courier = new Courier(
                () -> new Mapper(mappings.get()),
                new Workspace.Options(settings.get(Setting.SEX_AT_BIRTH_OBSERVATION)),
                validator,
                http,
                bundle -> routes.requestBody("direct:fhir-transaction", bundle, String.class),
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

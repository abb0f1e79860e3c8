package au.bowerbird.cli;

import au.bowerbird.service.Service;
import au.bowerbird.settings.Settings;
import picocli.CommandLine.Command;

@Command(
        name = "serve",
        header = "Runs the service.",
        description = {
            "Takes HL7 messages by MLLP and HTTP, journals them, and delivers them to the FHIR server at"
                    + " BOWERBIRD_FHIR_URL.",
            "Settings come from the environment and application.properties: see docs/settings.md."
        })
final class ServeCommand implements Runnable {
    @Override
    public void run() {
        Service.run(Settings.load());
    }
}

package au.bowerbird.cli;

import au.bowerbird.delivery.FhirHttp;
import au.bowerbird.delivery.ServerChoices;
import au.bowerbird.delivery.check.ServerCheck;
import au.bowerbird.record.Mapper;
import au.bowerbird.security.credentials.FhirSecurity;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import java.time.InstantSource;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "check-server",
        header = "Tries the FHIR server for everything that Bowerbird needs of it.",
        description = "It uses the service's settings, and prints a line for each need, with what mends a failure.",
        exitCodeListHeading = "%nExit codes:%n",
        exitCodeList = {"0:Nothing failed.", "1:Something failed.", "2:Wrong usage, or a bad setting."})
final class CheckServerCommand implements Callable<Integer> {
    @Option(names = "--write", description = "Also writes a made-up patient, and then removes it.")
    private boolean write;

    @Override
    public Integer call() {
        var settings = Settings.load();
        var http = new FhirHttp(
                settings.get(Setting.FHIR_URL),
                settings.get(Setting.FHIR_TIMEOUT),
                new FhirSecurity(settings, InstantSource.system()));
        var check = new ServerCheck(http, ServerChoices.from(settings), settings.mergeOptions(), System.out::println);
        boolean passed = write ? check.withWrites(new Mapper(settings.mappings(null))) : check.withoutWrites();
        return passed ? 0 : 1;
    }
}

package au.bowerbird.benchmark;

import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Times the LinuxForHealth converter, in a JVM with only its libraries. It is named by reflection, as they clash with ours. */
public final class BaselineConverter {
    static final String RATE = "messages a second: ";

    private BaselineConverter() {}

    /** Arguments: a file with a line feed after each message, and the seconds to warm up for. */
    public static void main(String[] args) throws Exception {
        Object converter = Class.forName("io.github.linuxforhealth.hl7.HL7ToFHIRConverter")
                .getConstructor()
                .newInstance();
        Method convert = converter.getClass().getMethod("convert", String.class);

        // It has no template for a transfer.
        List<String> messages = Files.readString(Path.of(args[0]))
                .transform(text -> Arrays.stream(text.split("\n", -1)))
                .filter(message -> !message.isEmpty())
                .map(message -> message.replace("ADT^A02", "ADT^A08"))
                .toList();
        long warm = System.nanoTime() + TimeUnit.SECONDS.toNanos(Long.parseLong(args[1]));
        for (int i = 0; System.nanoTime() < warm; i++) {
            convert.invoke(converter, messages.get(i * 251 % messages.size()));
        }
        long start = System.nanoTime();
        for (String message : messages) {
            if (!((String) convert.invoke(converter, message)).contains("\"Patient\"")) {
                throw new IllegalStateException("the baseline gave no patient");
            }
        }
        System.out.println(RATE + messages.size() * 1e9 / (System.nanoTime() - start));
    }
}

package au.bowerbird.inspection;

import au.bowerbird.change.Findings;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.hl7.mapping.MessageMapping;
import au.bowerbird.record.Mapper;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Source;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The senders of a file's messages. A source file describes one, so the draft is for the first that has none. */
final class Senders {
    private static final int MOST = 20;

    private final Mapper mapper;
    private final Source named;
    private final Map<List<String>, SenderSummary> senders = new LinkedHashMap<>();
    private long ofOthers;

    Senders(Mappings mappings, Source named) {
        this.mapper = new Mapper(mappings);
        this.named = named;
    }

    /** Throws the message's refusal, if it has one. */
    void add(byte[] raw, Findings findings) {
        Hl7Message message = Hl7Message.read(raw);
        Source source = mapper.sourceOf(message, named.name());
        List<String> name = List.of(message.application(), message.facility());
        if (senders.size() < MOST) {
            senders.computeIfAbsent(name, unused -> new SenderSummary(message, source));
        }
        SenderSummary sender = senders.get(name);
        if (sender == null) {
            ofOthers++;
        } else {
            sender.count(message);
        }
        MessageMapping.map(message, source, findings);
        if (sender != null) {
            sender.noteFields(message);
        }
    }

    void report(Report report, SourceFileDraft draft) {
        senders.values().forEach(sender -> sender.report(report));
        if (ofOthers > 0) {
            report.paragraph("Other senders have " + Report.count(ofOthers, "message") + ".");
        }
        var unknown = senders.values().stream()
                .filter(sender -> !mapper.mappings().hasFileFor(sender.source.name()))
                .findFirst();
        unknown.ifPresent(sender -> sender.match(draft));
        unknown.or(() -> senders.values().stream().findFirst()).ifPresent(sender -> {
            sender.ask(draft);
            report.paragraph(
                    unknown.isPresent()
                            ? "The draft is for " + sender.name() + "."
                            : "The source " + sender.source.name()
                                    + " has a file already, so the draft has only what it might add.");
        });
    }
}

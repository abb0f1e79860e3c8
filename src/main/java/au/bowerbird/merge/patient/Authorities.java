package au.bowerbird.merge.patient;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Identity;
import au.bowerbird.change.Identity.RecordNumber;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Person;
import au.bowerbird.change.Uris;
import au.bowerbird.ledger.LedgerPages;
import au.bowerbird.ledger.NumberNotes;
import au.bowerbird.ledger.NumberNotes.Note;
import au.bowerbird.meaning.Namespaces;
import au.bowerbird.merge.BusinessKeys;
import au.bowerbird.merge.Draft;
import au.bowerbird.merge.Layer;
import au.bowerbird.merge.Target;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Identifier.IdentifierUse;
import org.hl7.fhir.r4.model.Patient;

/**
 * Tells record numbers apart by more than an identifier holds. The ledger notes each number's universal id and series,
 * under its authority's name in lower case and under that id.
 */
@Internal
public record Authorities(Draft draft) {

    /** The universal ids that an authority's name has come with, or the names that an id has. */
    record Aliases(Set<String> names) {}

    public static List<String> pagesOf(RecordNumber number) {
        return Stream.of(nameOf(number.identifier()), idOf(number))
                .filter(name -> !name.isEmpty())
                .distinct()
                .map(name -> page(name, number.identifier().getValue()))
                .toList();
    }

    /**
     * What to ask the server for. A number with no notes may have been stored by an earlier release or another writer,
     * under another spelling of its authority, so it is sought in every system.
     */
    public static List<Key> searches(RecordNumber number, LedgerPages pages) {
        List<Key> noted = notes(number, pages).stream().map(Note::key).toList();
        Stream<Key> more = noted.isEmpty()
                ? Stream.of(new Key(Target.ANY_SYSTEM, number.identifier().getValue()))
                : noted.stream();
        return Stream.concat(number.keys().stream(), more).toList();
    }

    /** Lists the keys that delivery has found this number under, when it came from the same authority and series. */
    public static List<Key> notedKeys(RecordNumber number, LedgerPages pages) {
        return fromAuthority(idOf(number), notes(number, pages))
                .filter(note -> note.series().equals(number.series()))
                .map(Note::key)
                .distinct()
                .toList();
    }

    /** Whether the ledger has this number, but only as another type, such as an MR for this PI. */
    public static boolean isOnlyOfOtherTypes(RecordNumber number, LedgerPages pages) {
        List<Note> notes = notes(number, pages);
        return !notes.isEmpty()
                && notes.stream().noneMatch(note -> note.series().equals(number.series()));
    }

    /** Whether the ledger has this number only from authorities with other universal ids. */
    public static boolean isOnlyAnothers(RecordNumber number, LedgerPages pages) {
        List<Note> notes = notes(number, pages);
        return !notes.isEmpty() && fromAuthority(idOf(number), notes).findAny().isEmpty();
    }

    /** Whether a key has a system that was made to keep it apart from another patient's that is spelt alike. */
    public static boolean isApart(Key key) {
        return isOurs(key)
                && StringUtils.countMatches(key.system(), ':')
                        > StringUtils.countMatches(Namespaces.own("mrn", "name"), ':');
    }

    /** The identity with the keys that are its own, and none that is another authority's or another series'. */
    public Identity locate(Identity identity, Person person) {
        return new Identity(
                identity.recordNumbers().stream()
                        .map(number -> locate(number, identity, person))
                        .toList(),
                identity.ihi(),
                identity.others(),
                identity.field());
    }

    /** True when the patient has a live number, other than this one, from the same authority and series. */
    boolean gaveAnother(RecordNumber number, Patient patient) {
        return patient.getIdentifier().stream()
                .filter(id -> id.getUse() != IdentifierUse.OLD && id.getType().hasCoding(Uris.IDENTIFIER_TYPE, "MR"))
                .filter(id ->
                        number.keys().stream().anyMatch(key -> key.system().equals(id.getSystem()))
                                || (nameOf(id).equals(nameOf(number.identifier())) && !isOtherUri(id, number)))
                .anyMatch(id -> {
                    List<Note> notes =
                            notes(List.of(page(nameOf(id), id.getValue())), id.getValue(), draft.pages()).stream()
                                    .filter(note -> note.key().equals(Key.of(id)))
                                    .toList();
                    return notes.stream().allMatch(note -> note.mayBeFrom(idOf(number)))
                            && (notes.isEmpty()
                                    || notes.stream()
                                            .anyMatch(note -> note.series().equals(number.series())));
                });
    }

    void note(RecordNumber number, Patient patient) {
        String name = nameOf(number.identifier());
        if (!name.isEmpty() && !idOf(number).isEmpty()) {
            noteAlias(name, idOf(number));
            noteAlias(idOf(number), name);
        }
        for (String page : pagesOf(number)) {
            Set<Note> notes =
                    new LinkedHashSet<>(notes(List.of(page), number.identifier().getValue(), draft.pages()));
            if (notes.addAll(number.keys().stream()
                    .filter(Target.keysOf(patient)::contains)
                    .map(key -> new Note(key, idOf(number), number.series()))
                    .toList())) {
                draft.pages().put(page, Layer.referenceTo(patient), new NumberNotes(List.copyOf(notes)));
            }
        }
    }

    private RecordNumber locate(RecordNumber number, Identity identity, Person person) {
        Identifier identifier = number.identifier().copy();
        List<Note> notes = notes(number, draft.pages());
        // A PI beside an MR of the same authority shows that it counts the two apart.
        boolean apart = !number.series().isEmpty()
                && identity.recordNumbers().stream()
                        .anyMatch(other -> other.series().isEmpty()
                                && other.identifier().getSystem().equals(identifier.getSystem()));
        boolean isNoted = notes.stream().anyMatch(note -> note.isOf(idOf(number), number.series()));
        List<Key> keys = new ArrayList<>();
        for (Key key : candidates(number, notes)) {
            List<Note> known =
                    notes.stream().filter(note -> note.key().equals(key)).toList();
            List<Patient> holders = new MergedPatients(draft).holders(List.of(key));
            boolean otherAuthority = !known.stream().allMatch(note -> note.mayBeFrom(idOf(number)))
                    || holders.stream().anyMatch(holder -> isOnlyUnderOtherUri(holder, number));
            boolean otherSeries = known.isEmpty()
                    ? apart
                    : known.stream().noneMatch(note -> note.series().equals(number.series()));
            // Senders mix up MR and PI, so the one finds the other, unless something says that they differ.
            boolean differs = otherSeries
                    && ((!known.isEmpty() && (apart || isNoted))
                            || holders.stream()
                                    .anyMatch(holder -> new DemographicMatch(draft, holder).isStranger(person)));
            if (!otherAuthority && !differs) {
                if (otherSeries && !known.isEmpty()) {
                    holders.forEach(holder -> new IdentityGuard(draft, person).checkOtherType(identity, holder));
                }
                keys.add(key);
            }
        }
        if (apart || !keys.contains(Key.of(identifier))) {
            String[] names = Stream.of(
                            identifier.getAssigner().getDisplay(),
                            apart ? "" : number.universalId(),
                            number.series().isEmpty() ? "MR" : number.series())
                    .filter(name -> !name.isEmpty())
                    .toArray(String[]::new);
            keys.add(0, Key.of(identifier.setSystem(Namespaces.own("mrn", names))));
        }
        return new RecordNumber(identifier, keys.stream().distinct().toList(), number.universalId(), number.series());
    }

    /**
     * Lists a record number's own keys, and then the keys that the same number of the same authority has on the server.
     */
    private List<Key> candidates(RecordNumber number, List<Note> notes) {
        List<Identifier> held = draft.layer().find("Patient", searches(number, draft.pages())).stream()
                .flatMap(patient -> ((Patient) patient).getIdentifier().stream())
                .filter(id -> number.identifier().getValue().equals(id.getValue()) && id.hasSystem())
                .toList();
        List<Key> keys = new ArrayList<>(number.keys());
        for (Identifier id : held) {
            Key key = Key.of(id);
            boolean sameId = notes.stream()
                    .anyMatch(note -> note.key().equals(key)
                            && !note.universalId().isEmpty()
                            && note.universalId().equals(idOf(number)));
            // Two sources that give one name different systems mean two authorities.
            boolean sameName = (nameOf(id).equals(nameOf(number.identifier()))
                            || notes.stream().anyMatch(note -> note.key().equals(key)))
                    && id.getType().hasCoding(Uris.IDENTIFIER_TYPE, "MR")
                    && (isOurs(key) || isOurs(Key.of(number.identifier())));
            // An earlier release made a patient for each letter case, and each keeps its own records.
            boolean hasTwin = held.stream()
                    .map(Key::of)
                    .anyMatch(other ->
                            number.keys().contains(other) && other.inGroup().equals(key.inGroup()));
            if ((sameId || sameName) && !hasTwin && !keys.contains(key)) {
                keys.add(key);
            }
        }
        return keys;
    }

    /** Whether we made up the key's system, because the authority had neither a configured system nor a URI. */
    static boolean isOurs(Key key) {
        return key.system().startsWith(Namespaces.own("mrn"));
    }

    private static boolean isOnlyUnderOtherUri(Patient holder, RecordNumber number) {
        return !Target.keysOf(holder).contains(Key.of(number.identifier()))
                && holder.getIdentifier().stream()
                        .anyMatch(id -> number.identifier().getValue().equals(id.getValue())
                                && nameOf(id).equals(nameOf(number.identifier()))
                                && isOtherUri(id, number));
    }

    private static boolean isOtherUri(Identifier held, RecordNumber number) {
        return idOf(number).startsWith("urn:oid:")
                && Key.of(held).system().startsWith("urn:oid:")
                && number.keys().stream().noneMatch(key -> key.system().equals(held.getSystem()))
                && !idOf(number).equals(held.getSystem());
    }

    /** The page is no patient's. */
    private void noteAlias(String name, String alias) {
        Set<String> aliases = new TreeSet<>(aliasesOf(name, draft.pages()));
        if (aliases.add(alias)) {
            draft.pages().put(aliasPage(name), "", new Aliases(aliases));
        }
    }

    private static Set<String> aliasesOf(String name, LedgerPages pages) {
        return pages.read(aliasPage(name), Aliases.class).map(Aliases::names).orElse(Set.of());
    }

    private static String aliasPage(String name) {
        return "authority " + BusinessKeys.uuid(name);
    }

    /** A note with no universal id does not count when its key has also come with a different one. */
    private static Stream<Note> fromAuthority(String id, List<Note> notes) {
        return notes.stream()
                .filter(note -> note.universalId().equals(id)
                        || notes.stream()
                                .filter(other -> other.key().equals(note.key()))
                                .allMatch(other -> other.mayBeFrom(id)));
    }

    /** A name alone also means the one universal id that it has come with, and the reverse. */
    private static List<Note> notes(RecordNumber number, LedgerPages pages) {
        String name = nameOf(number.identifier());
        String id = idOf(number);
        Stream<String> aliases = id.isEmpty()
                ? aliasesOf(name, pages).stream()
                        .filter(only -> aliasesOf(name, pages).size() == 1)
                : aliasesOf(id, pages).stream()
                        .filter(other ->
                                !other.equals(name) && aliasesOf(other, pages).size() == 1);
        return notes(
                Stream.concat(
                                pagesOf(number).stream(),
                                aliases.map(
                                        alias -> page(alias, number.identifier().getValue())))
                        .toList(),
                number.identifier().getValue(),
                pages);
    }

    private static List<Note> notes(List<String> names, String value, LedgerPages pages) {
        return names.stream()
                .flatMap(name -> pages.read(name, NumberNotes.class).stream())
                .flatMap(page -> page.withNumber(value).notes().stream())
                .toList();
    }

    private static String page(String authority, String value) {
        return NumberNotes.pageOf(BusinessKeys.uuid(authority + "\n" + value));
    }

    private static String nameOf(Identifier identifier) {
        return requireNonNullElse(identifier.getAssigner().getDisplay(), "").toLowerCase(Locale.ROOT);
    }

    private static String idOf(RecordNumber number) {
        return Namespaces.uriOf(number.universalId())
                .orElse(number.universalId())
                .toLowerCase(Locale.ROOT);
    }
}

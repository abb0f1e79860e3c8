package au.bowerbird.care;

import au.bowerbird.change.Care;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Origin;
import au.bowerbird.change.Person;
import au.bowerbird.change.Statement;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.RelatedPerson;
import org.hl7.fhir.r4.model.Resource;
import org.jspecify.annotations.Nullable;

/** One patient's resources and the ledger's notes on them, as one record sees them. A key is unique for the patient. */
@Internal
public interface Folder {
    Origin origin();

    /** The record's source, as stamps name it. */
    String source();

    /** The name that it had before a source file described it. */
    String formerSource();

    /** The types that this site keeps around a patient. */
    List<Class<? extends DomainResource>> types();

    /** A folder for each of the patient's keys, and those of all who were merged with them. This record's is first. */
    List<Folder> homes();

    /** The record's place in the order of arrival. */
    long place();

    /** When it was sent, in epoch milliseconds, if it says. That is never after it arrived. */
    @Nullable
    Long sent();

    Findings findings();

    /** An editable copy of the stored resource with this key. */
    <R extends DomainResource> Optional<R> find(Class<R> type, String key);

    /** Finds a resource by its key, but not one that was first filed under a merged patient's key. */
    <R extends DomainResource> Optional<R> findOwn(Class<R> type, String key);

    /** Editable copies of the patient's resources that have any of these identifiers. */
    <R extends DomainResource> List<R> findAll(Class<R> type, List<Key> identifiers);

    /** Editable copies of all of this type that we made for the patient. It costs a search. */
    <R extends DomainResource> List<R> all(Class<R> type);

    /** An editable copy of what a reference leads to, if we made it. */
    <R extends DomainResource> Optional<R> follow(Class<R> type, Reference reference);

    /** True when the resource with this key has been moved to another patient. */
    boolean wasMoved(Class<? extends DomainResource> type, String key);

    /** Gives a new resource, or one that comes from another patient, this key. */
    <R extends DomainResource> R create(R resource, String key);

    /** Saves the resource as this patient's. Gives a reference to it, or none if it was invalid and left out. */
    Optional<Reference> save(DomainResource resource, String key, String field);

    /** Saves a relative, with the facts that the ledger then holds to be true of them. */
    Optional<Reference> save(RelatedPerson relative, Person person, String key, String field);

    /** Puts on an order the sex parameters that a record gives it. */
    void portray(DomainResource order, List<Statement> clinicalSex, Function<Care.Result, Optional<Reference>> results);

    /** The place of the latest record that spoke of it, or 0. */
    long placeOf(Resource resource);

    /** True when a later record has spoken of it, as it may have before a replay. */
    default boolean isOvertaken(Resource resource) {
        return placeOf(resource) > place();
    }

    /** What it leads to, if we made that for another patient. */
    Optional<Resource> anothers(Reference link);

    /** The key of the patient that it was first filed under. After a merge, a folder has several homes. */
    Key homeOf(Resource resource);

    /** True when it was first filed under the patient that this record names. */
    boolean isOwn(Resource resource);

    /** True when the record names a patient who was merged into this one. */
    boolean isUnderRetiredNumber();

    /** The folder for a report's or request's parts, which share its home so that an unmerge keeps them together. */
    Folder beside(Resource resource);

    /** Notes it as it is stored, before a merge joins it with a duplicate, so that an unmerge can put it back. */
    void keepApart(DomainResource resource);

    /** Marks it entered in error, or inactive, and out of this folder's sight until the merge is undone. */
    void setAside(DomainResource duplicate);

    /** The note on one resource. */
    <T> Optional<T> noteOn(Resource resource, Class<T> type);

    /** Reads the notes on the resources that have this key, without reading the resources. */
    <T> List<T> notesOn(Class<? extends DomainResource> resourceType, String key, Class<T> type);

    void putNoteOn(Resource resource, Object note);

    /** The notes of this name: the patient's own, and with {@code merged} those of all who were merged with them. */
    <T> List<T> notes(String name, Class<T> type, boolean merged);

    void putNote(String name, Object note);

    /** A note that another patient's folder will have, though that patient may not exist yet. */
    void putNoteFor(Identity other, String name, Object note);

    /** Another patient's folder, if there is such a patient. */
    Optional<Folder> of(Identity other);
}

package au.bowerbird.model;

import java.util.Random;

/** Makes up the next record of a history, and keeps the model up with it. */
public final class Histories {
    public final Model model = new Model();

    private final Random random;
    private final boolean messagesOnly;

    /** With {@code messagesOnly} there are no rows or strangers, and only the PAS gives an address: the record's number. */
    public Histories(Random random, boolean messagesOnly) {
        this.random = random;
        this.messagesOnly = messagesOnly;
    }

    /** The record may merge the other into the patient, or part the two. */
    public Step next(int n, int patient, int other) {
        var source = messagesOnly ? any("PAS,PAS,CLINIC,PORTAL,LAB") : any("PAS,PAS,CLINIC,PORTAL,LAB,index,survey");
        var kind = source.equals("LAB") ? Step.Kind.RESULT : source.matches("[a-z]+") ? Step.Kind.ROW : Step.Kind.ADT;
        boolean isEvent = source.equals("PAS") && patient != other && random.nextInt(3) == 0;
        if (isEvent && model.isMergedInto(other, patient)) {
            kind = Step.Kind.UNMERGE;
        } else if (isEvent && model.isLive(patient) && model.isLive(other)) {
            kind = Step.Kind.MERGE;
        }
        var removal = kind == Step.Kind.ROW ? Step.CLEAR : Step.CLEAR + "," + Step.RETRACT;
        var pronouns = kind == Step.Kind.UNMERGE
                ? ""
                : any(",,,she/her,she/her,they/them,they/them,he/him," + Step.UNKNOWN + "," + removal);
        var street = !messagesOnly
                ? any(",1 Ash St,1 Ash St,2 Elm St,3 Oak St," + Step.CLEAR)
                : source.equals("PAS") ? n + " Sequence St" : "";
        var step = new Step(
                n,
                n,
                kind,
                source,
                patient,
                other,
                any("Mark,Mark,Mara,Max"),
                any(",F,F,M"),
                street,
                pronouns,
                pronouns.contains("/") && kind != Step.Kind.ROW && random.nextInt(4) == 0 ? 1 + random.nextInt(3) : 0,
                kind == Step.Kind.UNMERGE ? "" : any(",,,F,F,M," + removal),
                !messagesOnly
                        && (kind == Step.Kind.RESULT || kind == Step.Kind.ROW)
                        && model.isNamed(patient)
                        && random.nextInt(6) == 0);
        model.apply(step);
        return step;
    }

    private String any(String choices) {
        var all = choices.split(",", -1);
        return all[random.nextInt(all.length)];
    }
}

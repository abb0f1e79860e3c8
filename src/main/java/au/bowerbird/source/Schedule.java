package au.bowerbird.source;

import com.cronutils.model.CronType;
import com.cronutils.model.definition.CronDefinitionBuilder;
import com.cronutils.model.time.ExecutionTime;
import com.cronutils.parser.CronParser;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import org.jspecify.annotations.Nullable;

/** A cron expression of five fields, or of six that start with the second. */
public final class Schedule {
    private final ExecutionTime times;

    private Schedule(ExecutionTime times) {
        this.times = times;
    }

    static @Nullable Schedule read(YamlNode cron) {
        if (!cron.isPresent()) {
            return null;
        }
        CronType type = cron.text().split("\\s+", -1).length == 6 ? CronType.SPRING53 : CronType.UNIX;
        try {
            return new Schedule(ExecutionTime.forCron(
                    new CronParser(CronDefinitionBuilder.instanceDefinitionFor(type)).parse(cron.text())));
        } catch (IllegalArgumentException e) {
            throw cron.error("'" + cron.text() + "' is not a cron expression like '30 2 * * *': " + e.getMessage());
        }
    }

    /** Returns the schedule's latest time before this one, or the epoch if there is none. */
    public Instant before(Instant time, ZoneId zone) {
        return times.lastExecution(time.atZone(zone))
                .map(ZonedDateTime::toInstant)
                .orElse(Instant.EPOCH);
    }

    /** Returns the schedule's first time after this one, or this one if there is none. */
    public Instant after(Instant time, ZoneId zone) {
        return times.nextExecution(time.atZone(zone))
                .map(ZonedDateTime::toInstant)
                .orElse(time);
    }
}

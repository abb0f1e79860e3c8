package au.bowerbird.validation;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;

/** Makes small random changes to resources, with parts of other resources and those in mutations.json. */
final class Mutator {
    private static final Pattern CHOICE = Pattern.compile("^(value|effective|deceased|collected|multipleBirth)[A-Z].*");

    private record Place(ObjectNode holder, String name) {
        JsonNode value() {
            return holder.get(name);
        }
    }

    private final Random random;
    private final JsonNode parts = new ObjectMapper().readTree(Mutator.class.getResourceAsStream("mutations.json"));
    private final List<Place> donors = new ArrayList<>();

    Mutator(Random random, List<JsonNode> originals) throws IOException {
        this.random = random;
        originals.forEach(original -> addPlaces(original, donors));
    }

    JsonNode mutate(JsonNode original) {
        JsonNode mutant = original.deepCopy();
        for (int changes = random.nextInt(4) == 0 ? 2 : 1; changes > 0; changes--) {
            String unchanged = mutant.toString();
            while (mutant.toString().equals(unchanged)) {
                // Found again for each try, since one that changed no text may have replaced a node with its copy.
                List<Place> places = new ArrayList<>();
                addPlaces(mutant, places);
                change(any(places));
            }
        }
        return mutant;
    }

    private void change(Place place) {
        switch (random.nextInt(11)) {
            case 0 -> drop(place);
            case 1 -> repeat(place);
            case 2 -> retype(place);
            case 3 -> changeCharacter(place);
            case 4, 5 -> replaceText(place);
            case 6 -> transplant(place);
            case 7 -> extend(place);
            case 8 -> swapEnds(place.holder());
            case 9 -> addProperty(place.holder());
            default -> {
                Place donor = any(donors);
                if (donor.holder().has(place.name())) {
                    place.holder().set(donor.name(), donor.value().deepCopy());
                }
            }
        }
    }

    private void drop(Place place) {
        if (place.value() instanceof ArrayNode repeats && repeats.size() > 1) {
            repeats.remove(random.nextInt(repeats.size()));
        } else {
            place.holder().remove(place.name());
        }
    }

    private void repeat(Place place) {
        JsonNode source = random.nextBoolean() ? place.value() : donorFor(place);
        if (place.value() instanceof ArrayNode repeats && source.isArray() && !source.isEmpty()) {
            repeats.insert(random.nextInt(repeats.size() + 1), any(source).<JsonNode>deepCopy());
        }
    }

    private void retype(Place place) {
        var choice = CHOICE.matcher(place.name());
        if (choice.matches()) {
            Map.Entry<String, JsonNode> type =
                    any(List.copyOf(parts.get("choices").properties()));
            place.holder().remove(place.name());
            place.holder().set(choice.group(1) + type.getKey(), type.getValue().deepCopy());
        }
    }

    /** Spoils a code, a date or a check digit. */
    private void changeCharacter(Place place) {
        if (place.value().isNumber()) {
            place.holder().set(place.name(), new IntNode(random.nextInt(200) - 20));
        } else if (place.value().isTextual()) {
            var text = new StringBuilder(place.value().asText());
            int at = random.nextInt(text.length());
            char replacement =
                    (char) (Character.isDigit(text.charAt(at)) ? '0' + random.nextInt(10) : text.charAt(at) ^ ' ');
            place.holder()
                    .set(
                            place.name(),
                            new TextNode(text.replace(at, at + 1, String.valueOf(replacement))
                                    .toString()));
        }
    }

    private void replaceText(Place place) {
        if (place.value().isValueNode()) {
            place.holder().set(place.name(), any(parts.get("texts")));
        } else if (place.value() instanceof ArrayNode repeats && repeats.path(0).isTextual()) {
            repeats.add(any(parts.get("texts")));
        }
    }

    private void transplant(Place place) {
        place.holder().set(place.name(), donorFor(place).deepCopy());
    }

    private void extend(Place place) {
        ObjectNode holder = place.holder();
        if (place.value().isValueNode() && !List.of("id", "url").contains(place.name())) {
            holder = holder.putObject("_" + place.name());
            if (random.nextBoolean()) {
                place.holder().remove(place.name());
            }
        }
        holder.withArray("extension").add(any(parts.get("extensions")).<JsonNode>deepCopy());
    }

    private static void swapEnds(ObjectNode holder) {
        Map.of("start", "end", "low", "high").forEach((first, second) -> {
            if (holder.has(first) && holder.has(second)) {
                holder.set(first, holder.replace(second, holder.get(first)));
            }
        });
    }

    private void addProperty(ObjectNode holder) {
        Map.Entry<String, JsonNode> property =
                any(List.copyOf(parts.get("properties").properties()));
        holder.set(property.getKey(), property.getValue().deepCopy());
    }

    private JsonNode donorFor(Place place) {
        List<Place> namesakes = donors.stream()
                .filter(donor -> donor.name().equals(place.name()))
                .toList();
        return namesakes.isEmpty() ? place.value() : any(namesakes).value();
    }

    private static void addPlaces(JsonNode json, List<Place> places) {
        if (json instanceof ObjectNode holder) {
            holder.propertyStream()
                    .filter(property -> !property.getKey().equals("resourceType"))
                    .forEach(property -> places.add(new Place(holder, property.getKey())));
        }
        json.forEach(child -> addPlaces(child, places));
    }

    private JsonNode any(JsonNode array) {
        return array.get(random.nextInt(array.size()));
    }

    private <T> T any(List<T> items) {
        return items.get(random.nextInt(items.size()));
    }
}

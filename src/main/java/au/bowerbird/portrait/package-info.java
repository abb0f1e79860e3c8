/** Between FHIR and the ledger: a record's words go in, and a person's elements come out, each with its stamp. */
@NullMarked
package au.bowerbird.portrait;

import org.jspecify.annotations.NullMarked;

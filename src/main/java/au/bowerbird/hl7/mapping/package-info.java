/** HL7 segments to changes. docs/mapping.md is this package as a table. */
@NullMarked
package au.bowerbird.hl7.mapping;

import org.jspecify.annotations.NullMarked;

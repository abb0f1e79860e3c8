/** The resources around one patient, as the rules in {@code care} see them. */
@NullMarked
package au.bowerbird.merge.chart;

import org.jspecify.annotations.NullMarked;

/** A patient's lists: relatives, allergies, diagnoses, procedures and vital signs. */
@NullMarked
package au.bowerbird.care.lists;

import org.jspecify.annotations.NullMarked;

/** Reports, results, requests, visits and relatives: which stored one a message means, and what it may change. */
@NullMarked
package au.bowerbird.care;

import org.jspecify.annotations.NullMarked;

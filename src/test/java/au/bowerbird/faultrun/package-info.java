/** The fault run. {@code mvn verify} runs a short form of it, and dev/fault-run the full one. */
package au.bowerbird.faultrun;

package au.bowerbird.security.access;

import com.google.common.net.InetAddresses;
import java.net.InetAddress;
import java.net.UnknownHostException;

/** Whether a host is this machine's loopback. */
final class Loopback {
    private Loopback() {}

    /** Whether a host that the operator chose to listen on resolves to loopback. */
    static boolean resolves(String host) {
        try {
            return InetAddress.getByName(host).isLoopbackAddress();
        } catch (UnknownHostException e) {
            return false;
        }
    }

    /**
     * Whether a host that a request names is spelt as loopback. It is not looked up, since anyone can point a name at
     * loopback.
     */
    static boolean isSpelt(String host) {
        return host.equalsIgnoreCase("localhost")
                || (InetAddresses.isUriInetAddress(host)
                        && InetAddresses.forUriString(host).isLoopbackAddress());
    }
}

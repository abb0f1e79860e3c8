package au.bowerbird.servers;

import au.bowerbird.harness.Adt;
import au.bowerbird.harness.FaultProxy;
import au.bowerbird.harness.FaultProxy.Behaviour;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import java.util.List;
import java.util.function.UnaryOperator;

/** A service, and a proxy in front of HAPI that acts as one server after another. */
final class Stage implements AutoCloseable {
    final FaultProxy proxy = new FaultProxy(FhirServer.shared().url());
    final Gateway gateway;

    Stage(UnaryOperator<Gateway> settings) {
        gateway = settings.apply(new Gateway(proxy.url())).start();
    }

    /** The service has then forgotten the last server's limits. */
    Behaviour act(List<Quirk> quirks) {
        proxy.heal();
        gateway.awaitDelivery();
        gateway.journal("UPDATE server_limit SET learnt_at = 0 RETURNING name");
        Gateway.patiently().until(() -> gateway.status().path("adaptations").isEmpty());
        var server = Quirk.all(quirks, proxy::forward);
        proxy.behave(server);
        return server;
    }

    /** A record is held only beside others that are written. */
    void awaitAHold(long heldBefore) {
        Gateway.patiently().until(() -> {
            gateway.send(Adt.update(Adt.newNumber(), "Other"));
            return gateway.count("held") > heldBefore;
        });
    }

    @Override
    public void close() {
        gateway.close();
        proxy.close();
    }
}

using Ldof.Host.Tests.Support;

namespace Ldof.Host.Tests.Workers;

public sealed class SecurityTests : WorkerTest
{
    [SkippableTheory]
    [InlineData("open sesame", "Read 20 events")]
    [InlineData("wrong guess", "refuses the login")]
    public async Task TLS_and_SASL_come_from_flags_the_environment_and_a_file_and_the_password_is_never_logged(
        string password, string outcome)
    {
        await Cluster.SendAsync(Topics.Input, 0, Enumerable.Repeat("""{"a":1}""", 20));
        using var scratch = new Scratch();
        using var door = new SecureFrontDoor(Embedded.BootstrapServers, "ldof", "open sesame");
        Embedded.Advertise(1, door.Port);
        var mounted =
            scratch.Write("client.properties", "# from a Secret", "sasl.mechanism=PLAIN", "sasl.username = ldof");
        var worker = new Command(
            [
                "run", .. Topics.Flags, "--features", "a", "--http", "off", "--bootstrap-servers",
                $"127.0.0.1:{door.Port}",
                "--log-level", "debug", "--kafka-config", mounted, "-X", "debug=conf,security",
                "-X", "security.protocol=SASL_SSL", "-X",
                $"ssl.ca.location={scratch.Write("ca.pem", door.CertificatePem)}",
            ],
            new() { ["LDOF_KAFKA_SASL_PASSWORD"] = password });

        await using (worker)
        {
            await worker.LoggedAsync(password == "open sesame" ? "No window has warmed up" : outcome);
        }

        Assert.Contains(outcome, worker.Error);
        Assert.DoesNotContain(password, worker.Error);
    }
}

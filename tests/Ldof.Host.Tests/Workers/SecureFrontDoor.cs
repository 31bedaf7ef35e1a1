using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Ldof.Testing.Kafka.Proxy;
using static Ldof.Testing.Kafka.Proxy.Frames;

namespace Ldof.Host.Tests.Workers;

/// <summary>TLS and SASL/PLAIN in front of the embedded broker, which has neither.</summary>
internal sealed class SecureFrontDoor : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly X509Certificate2 _certificate = SelfSigned();
    private readonly IPEndPoint _broker;
    private readonly byte[] _login;

    public SecureFrontDoor(string broker, string user, string password)
    {
        (_broker, _login) = (IPEndPoint.Parse(broker), Encoding.UTF8.GetBytes($"\0{user}\0{password}"));
        _listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = ServeAsync(await _listener.AcceptTcpClientAsync());
            }
        });
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public string CertificatePem => _certificate.ExportCertificatePem();

    public void Dispose() => _listener.Dispose();

    private static X509Certificate2 SelfSigned()
    {
        var request = new CertificateRequest(
            "CN=127.0.0.1", ECDsa.Create(ECCurve.NamedCurves.nistP256), HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        var made = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        return X509CertificateLoader.LoadPkcs12(made.Export(X509ContentType.Pfx), null);
    }

    private async Task ServeAsync(TcpClient client)
    {
        using var upstream = new TcpClient { NoDelay = client.NoDelay = true };
        await using var near = new SslStream(client.GetStream());
        await near.AuthenticateAsServerAsync(_certificate);
        await upstream.ConnectAsync(_broker);
        var far = upstream.GetStream();
        byte[] request;
        while (Request.Parse(request = await ReadAsync(near)) is { Api: Api.ApiVersions, Version: var version })
        {
            await WriteAsync(far, request);
            var versions = await ReadAsync(far);
            await WriteAsync(
                near, version == 0 ? [.. versions[..4], .. Offering(versions[4..], Api.SaslHandshake, 0)] : versions);
        }

        if (Request.Parse(request).Api == Api.SaslHandshake)
        {
            await WriteAsync(near, [.. request[4..8], 0, 0, 0, 0, 0, 1, 0, 5, .. "PLAIN"u8]);
            if ((await ReadAsync(near)).SequenceEqual(_login))
            {
                await WriteAsync(near, []);
                await Task.WhenAny(near.CopyToAsync(far), far.CopyToAsync(near));
            }
        }
    }
}

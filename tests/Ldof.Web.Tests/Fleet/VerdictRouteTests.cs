using System.Net;
using System.Text;
using Ldof.Web.Tests.Support;
using static System.Net.HttpStatusCode;
using static Ldof.Web.Tests.Support.ServedFleet;

namespace Ldof.Web.Tests.Fleet;

public class VerdictRouteTests
{
    private const string Json = "application/json";
    private const string Fine = """{"incident": "events/0/1", "verdict": "fine"}""";

    [Theory]
    [InlineData(Token, Token, Json, null, OK)]
    [InlineData(Token, Token, Json, "same-origin", OK)]
    [InlineData(Token, null, Json, null, Unauthorized)]
    [InlineData(Token, "guess", Json, null, Unauthorized)]
    [InlineData(null, null, Json, "same-origin", Forbidden)]
    [InlineData(Token, Token, "text/plain", null, Forbidden)]
    [InlineData(Token, Token, Json, "cross-site", Forbidden)]
    [InlineData(Token, Token, Json, "same-site", Forbidden)]
    public async Task A_verdict_needs_the_token_even_on_loopback_and_none_is_taken_from_another_site(
        string? token, string? given, string type, string? site, HttpStatusCode expected)
    {
        await using var fleet = await StartAsync(token);
        fleet.Incidents(0, ("h1", 200));

        Assert.Equal(expected, await SendAsync(fleet, HttpMethod.Post, Fine, given, type, site));
        Assert.Equal(expected == OK ? 1 : 0, fleet.Recorded.Count);
    }

    [Fact]
    public async Task What_is_no_verdict_or_is_about_nothing_is_refused()
    {
        await using var fleet = await StartAsync(Token);
        fleet.Incidents(0, ("h1", 200));
        string[] bad =
        [
            "", "null", "[]", """{"incident": "events/0/1"}""", """{"incident": null, "verdict": "fine"}""",
            Fine.Replace("fine", "good"), Fine.Replace("\"fine\"", "0"), Fine.Replace("fine", "real, none"),
        ];

        foreach (var body in bad)
        {
            Assert.Equal((body, BadRequest), (body, await SendAsync(fleet, HttpMethod.Post, body)));
        }

        Assert.Equal(NotFound, await SendAsync(fleet, HttpMethod.Post, Fine.Replace("/1", "/2")));
        Assert.Equal(MethodNotAllowed, await SendAsync(fleet, HttpMethod.Get, Fine));
        Assert.Equal(MethodNotAllowed, await SendAsync(fleet, HttpMethod.Options, Fine));
        fleet.Status = fleet.Status with { Ready = false };
        Assert.Equal(ServiceUnavailable, await SendAsync(fleet, HttpMethod.Post, Fine));
        Assert.Empty(fleet.Recorded);
    }

    private static async Task<HttpStatusCode> SendAsync(
        ServedFleet fleet, HttpMethod method, string body, string? token = Token, string type = Json,
        string? site = null)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        using var request = new HttpRequestMessage(method, new Uri(fleet.Address, "page/verdict"));
        request.Content = new StringContent(body, Encoding.UTF8, type);
        request.Headers.Authorization = token is null ? null : new("Bearer", token);
        request.Headers.TryAddWithoutValidation("Sec-Fetch-Site", site);
        using var response = await client.SendAsync(request);
        return response.StatusCode;
    }
}

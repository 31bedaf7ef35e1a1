using System.IO.Compression;
using System.IO.Pipes;
using System.Text;
using Ldof.Core;
using Ldof.Formats.Events;
using Ldof.Formats.Files;
using static Ldof.Formats.Tests.Reading;

namespace Ldof.Formats.Tests.Files;

public class EventFileTests
{
    private static readonly string LongTable =
        "pump,a\r\n"
            + string.Concat(Enumerable.Range(0, 30_000).Select(i => $"\"p\r\n{i % 7}\",{i * 37 % 1001}.5\r\n"));

    [Theory]
    [InlineData("utf-8", true, "Pümpe €")]
    [InlineData("utf-16", true, "Pümpe 泵")]
    [InlineData("utf-16", false, "Pümpe 泵")]
    [InlineData("utf-16BE", true, "Pümpe 泵")]
    [InlineData("utf-32", true, "Pümpe 泵")]
    [InlineData("windows-1252", false, "Pümpe €")]
    [InlineData("windows-1251", false, "Температура масла в главном насосе")]
    public void The_encoding_is_found(string name, bool hasMark, string word)
    {
        var encoding = Encodings.Named(name)!;
        byte[] bytes = [.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes($"k;{word}\r\n{word};1,5\r\n")];

        Assert.Equal($"{word} 1.5", Open(bytes, Options(word, key: "k")).Summary());
    }

    [Fact]
    public void A_guessed_code_page_is_noted_and_can_be_overruled()
    {
        var bytes = Encodings.Named("cp1250")!.GetBytes("k,a\nŁódź,1\n");

        Assert.Contains(Open(bytes).Notes, note => note.Contains("--encoding"));
        Assert.Equal("Łódź 1", Open(bytes, Options(key: "k"), new FileDialect { Encoding = "cp1250" }).Summary());
    }

    [Fact]
    public void Gzip_is_unpacked_and_must_be_whole()
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(Encoding.UTF8.GetBytes(LongTable));
        }

        Assert.Equal(Open(LongTable).Summary(), Open(packed.ToArray()).Summary());
        Assert.Contains("cut short", Assert.Throws<LdofException>(() => Open(packed.ToArray()[..^20]).Rows()).Message);
    }

    [Fact]
    public void Rows_are_whole_across_chunks_and_progress_reaches_one()
    {
        var file = Open(LongTable);
        var rows = file.Rows();

        Assert.Equal(Enumerable.Range(0, 30_000).Select(i => (i * 37 % 1001) + 0.5), rows.Select(row => row.Values[0]));
        Assert.Equal(60_000, rows[^1].Record.Line);
        Assert.Equal(1, file.Progress);
    }

    [Theory]
    [InlineData("utf-8", "Title\na,b\n1,2\n", "3,4\n")]
    [InlineData("utf-16", "a,b\r\n1,2\r\n", "3,4\r\n")]
    [InlineData("utf-8", "{\"a\":1,\"b\":2}\n", "{\"a\":3,\"b\":4}\n")]
    [InlineData("utf-8", "[{\"a\":1,\"b\":2}", ",{\"a\":3,\"b\":4}")]
    public async Task A_live_pipe_gives_each_row_as_it_comes(string encoding, string first, string second)
    {
        using var writer = new AnonymousPipeServerStream(PipeDirection.Out);
        var reader = new AnonymousPipeClientStream(PipeDirection.In, writer.ClientSafePipeHandle);
        var batch = new RawRecord[10];

        var rows = await Task.Run(() =>
        {
            writer.Write(Encoding.GetEncoding(encoding).GetBytes(first));
            var file = EventFile.Open(reader, "-", [Options()], new FileDialect());
            var early = file.Read(batch);
            writer.Write(Encoding.GetEncoding(encoding).GetBytes(second));
            return batch[..(early + file.Read(batch.AsSpan(early)))].Select(file.CreateDecoder().Read);
        }).WaitAsync(TimeSpan.FromSeconds(30));

        Assert.Equal("1 2 / 3 4", string.Join(" / ", rows));
    }

    [Theory]
    [InlineData("", "no data rows")]
    [InlineData("a,b\n", "no data rows")]
    [InlineData("[]", "no data rows")]
    [InlineData("PK\u0003\u0004....", "Save it as CSV")]
    [InlineData("\u007fELF\0\0\0\0\0\0\0\0\n\0\01\n", "not text")]
    public void A_file_with_nothing_to_read_says_why(string text, string message) =>
        Assert.Contains(message, Failure(text));

    [Fact]
    public void A_missing_file_or_a_folder_is_named()
    {
        static string Failure(string path) =>
            Assert.Throws<LdofException>(() => EventFile.Open(path, [Options()], new FileDialect())).Message;

        Assert.Contains("'no-such.csv'. There is no such file", Failure("no-such.csv"));
        Assert.Contains("folder", Failure(AppContext.BaseDirectory));
    }

    [Fact]
    public void A_wrong_dialect_names_its_option()
    {
        static string Failure(FileDialect dialect) =>
            Assert.Throws<UsageException>(() => Open("1", null, dialect)).Message;

        Assert.Contains("--delimiter", Failure(new FileDialect { Delimiter = "ab" }));
        Assert.Contains("--decimal", Failure(new FileDialect { DecimalMark = ";" }));
        Assert.Contains("--encoding", Failure(new FileDialect { Encoding = "klingon" }));
        Assert.Contains("--header", Failure(new FileDialect { Header = "-1" }));
    }
}

using System.Reflection;
using System.Runtime.InteropServices;
using Confluent.Kafka;

namespace Ldof.Kafka.Clients;

/// <summary>The C library inside Confluent.Kafka, and its functions for reading a fetched record in place.</summary>
internal static unsafe partial class Librdkafka
{
    public const string Name = "librdkafka";

    /// <summary>The package has a build for each family of Linux. This is the order in which it tries them.</summary>
    private static readonly string[] Builds =
        RuntimeInformation.RuntimeIdentifier.Contains("musl") ? ["alpine-librdkafka"] : [Name, "centos8-librdkafka"];

    static Librdkafka() => NativeLibrary.SetDllImportResolver(typeof(Librdkafka).Assembly, (_, _, _) => Library);

    /// <summary>0 if it does not load.</summary>
    public static nint Library { get; } = Builds
        .Select(name => NativeLibrary.TryLoad(name, typeof(Error).Assembly, null, out var library) ? library : 0)
        .FirstOrDefault(library => library != 0);

    /// <summary>The package keeps this to itself, so check it when you change the package's version.</summary>
    public static SafeHandle ClientOf(IClient client) => (SafeHandle)typeof(Handle)
        .GetProperty("LibrdkafkaHandle", BindingFlags.Instance | BindingFlags.NonPublic)!
        .GetValue(client.Handle)!;

    [LibraryImport(Name, EntryPoint = "rd_kafka_consumer_poll")]
    public static partial Message* Poll(nint client, int milliseconds);

    [LibraryImport(Name, EntryPoint = "rd_kafka_message_destroy")]
    public static partial void Destroy(Message* message);

    [LibraryImport(Name, EntryPoint = "rd_kafka_message_errstr")]
    public static partial nint ErrorText(Message* message);

    [LibraryImport(Name, EntryPoint = "rd_kafka_topic_name")]
    [SuppressGCTransition]
    public static partial byte* TopicName(nint topic);

    /// <summary>-1 if the record has none.</summary>
    [LibraryImport(Name, EntryPoint = "rd_kafka_message_timestamp")]
    [SuppressGCTransition]
    public static partial long Timestamp(Message* message, TimestampType* type);

    [LibraryImport(Name, EntryPoint = "rd_kafka_message_headers")]
    public static partial ErrorCode Headers(Message* message, out nint headers);

    [LibraryImport(Name, EntryPoint = "rd_kafka_header_get_last", StringMarshalling = StringMarshalling.Utf8)]
    public static partial ErrorCode LastHeader(nint headers, string name, out byte* value, out nuint length);

    /// <summary><c>rd_kafka_message_t</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly struct Message
    {
        public readonly ErrorCode Error;
        public readonly nint Topic;
        public readonly int Partition;
        public readonly byte* Value;
        public readonly nuint ValueLength;
        public readonly byte* Key;
        public readonly nuint KeyLength;
        public readonly long Offset;
    }
}

import java.io.ByteArrayInputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;

/** Submits, polls and uploads with Java's default client, and prints each reply on a line. */
public class DeskTool {
    static final HttpClient CLIENT = HttpClient.newHttpClient();

    public static void main(String[] arguments) throws Exception {
        String url = arguments[0];
        var submitted = send(to(url + "/v1/jobs").POST(BodyPublishers.ofString(arguments[1])));
        send(to(url + submitted.headers().firstValue("Location").orElseThrow() + "?wait=50"));

        byte[] history = Files.readAllBytes(Path.of(arguments[2]));
        var upload = to(url + "/v1/forecasts?quantity=5000");
        send(upload.POST(BodyPublishers.ofByteArray(history)));
        // A stream has no known length, so it goes in chunks.
        var stream = BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(history));
        send(upload.expectContinue(true).POST(stream));
    }

    static HttpRequest.Builder to(String url) {
        return HttpRequest.newBuilder(URI.create(url));
    }

    static HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
        var reply = CLIENT.send(request.build(), BodyHandlers.ofString());
        System.out.println(reply.body());
        return reply;
    }
}

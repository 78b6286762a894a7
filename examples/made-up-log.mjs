// Prints a made-up access log in the combined format of nginx and Apache, for docs/log.md.
// It has a day of 20,000 requests from 250 viewers for 2,000 videos, of which a few are very popular.
const [REQUESTS, VIEWERS, VIDEOS] = [20_000, 250, 2000];

let state = 1;
/** The same numbers between 0 and 1 on every run. */
const random = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;

const lines = Array.from({ length: REQUESTS }, (_, request) => {
  const clock = new Date((86_400_000 * request) / REQUESTS).toISOString().slice(11, 19);
  const viewer = 1 + Math.floor(VIEWERS * random());
  // The video of rank r is asked for in proportion to about 1/r, which is Zipf's law.
  const video = Math.floor(VIDEOS ** random());
  const bytes = 1e6 * (20 + ((video * 37) % 60));
  return `192.0.2.${viewer} - - [01/Mar/2024:${clock} +0000] "GET /videos/${video}.mp4 HTTP/1.1" 200 ${bytes} "-" "Player/1.0"`;
});
console.log(lines.join("\n"));

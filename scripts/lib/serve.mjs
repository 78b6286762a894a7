// The last step of scripts/serve.
import { serve } from "./server.mjs";

const chosen = process.env.PORT;
try {
  const { url } = await serve("dist", { port: Number(chosen || 8080) }).catch((error) => {
    if (chosen) throw error;
    return serve("dist");
  });
  console.log(`PopCap Lab is at ${url} (Ctrl-C stops it)`);
} catch (error) {
  console.error(`error: cannot serve on port ${chosen}; set PORT to another one (${error})`);
  process.exitCode = 1;
}

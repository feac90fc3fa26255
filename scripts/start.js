// npm runs scripts in the project's folder; relative paths should mean where the user stands.
process.chdir(process.env.INIT_CWD ?? ".");
await import("../dist/main.js");

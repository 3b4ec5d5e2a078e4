import { load } from "@x/dotenv";

// Empty DB_PASSWORD in .env to see safe mode refuse to start.
console.log(await load({ safe: true }));

import { testTier } from "./tiers.ts";

testTier("special", 9);

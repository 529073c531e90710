import { testTier } from "./tiers.ts";

testTier("laplace", 10);

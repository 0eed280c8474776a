import js from "@eslint/js";
import typescript from "typescript-eslint";

export default typescript.config(
  { ignores: ["artifacts/", "**/dist/", "clients/typescript/src/gen/"] },
  js.configs.recommended,
  typescript.configs.strict,
);

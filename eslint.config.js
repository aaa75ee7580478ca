import js from "@eslint/js";

export default [
  { ignores: ["**/*", "!assets/", "!assets/dashboard/", "!assets/dashboard/map/", "!**/map/*.js"] },
  js.configs.recommended,
  {
    rules: {
      "no-undef": "off", // tsc knows the browser's names
      eqeqeq: "error",
      "prefer-const": "error",
      // A planner's text must never be read as markup.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
];

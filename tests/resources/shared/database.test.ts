import fc from "fast-check";
import { chosenPassword, connectionUrls, generatePassword } from "../../../resources/shared/database";

const login = { host: "db.example.com", port: 3307, database: "s1_shop", username: "u1" };

test("any password survives the URL", () => {
  fc.assert(
    fc.property(fc.string({ unit: "grapheme", minLength: 1 }), (password) => {
      const { url } = connectionUrls({ ...login, password });
      expect(url).toMatch(/^mysql:\/\/u1:[\w.~%-]+@db.example.com:3307\/s1_shop$/);
      expect(decodeURIComponent(new URL(url).password)).toBe(password);
    }),
    { seed: 1 },
  );
});

test("an IPv6 host is bracketed, and an unknown password is left out", () => {
  expect(connectionUrls({ ...login, host: "2001:db8::1" })).toEqual({
    url: "mysql://u1@[2001:db8::1]:3307/s1_shop",
    jdbcUrl: "jdbc:mysql://[2001:db8::1]:3307/s1_shop",
  });
});

test("a chosen password loses only its line end, and a generated one needs no escaping", () => {
  expect(chosenPassword().parse(" a b \r\n")).toBe(" a b ");
  expect(generatePassword()).toMatch(/^(?=.*\d)(?=.*[a-z])(?=.*[A-Z])[A-Za-z0-9]{24}$/);
  expect(generatePassword()).not.toBe(generatePassword());
});

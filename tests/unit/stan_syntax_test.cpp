// Reading and checking Stan programs. What is valid, and how operators group, is as the reference manual has it.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <myriad/errors.hpp>

#include "host/stan/check/compile.hpp"
#include "host/stan/check/signature.hpp"
#include "host/stan/syntax/limits.hpp"
#include "host/stan/syntax/operators.hpp"

namespace myriad::detail::stan::syntax_test {
namespace {

using ::testing::HasSubstr;
using Files = std::map<std::string, std::string>;

std::unique_ptr<const StanProgram> compiled(const std::string& text, const Files& files = {}) {
  return compile({"m.stan", text}, [&](const std::string& name) {
    if (!files.contains(name)) throw InputError("found no " + name);
    return files.at(name);
  });
}

std::string refusal(const std::string& text, const Files& files = {}) {
  try {
    compiled(text, files);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

std::string repeated(const std::string& text, size_t times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

/// With parentheses around each operation.
std::string grouped(const Expression& node) {
  std::vector<std::string> parts;
  parts.reserve(node.operands.size());
  for (const Expression& operand : node.operands) parts.push_back(grouped(operand));
  if (node.kind == Expression::Kind::kConditional) return "(" + parts[0] + "?" + parts[1] + ":" + parts[2] + ")";
  if (node.kind != Expression::Kind::kOperator) return node.name;
  const std::string symbol(spelling_of(node.op).symbol);
  if (node.op == Operator::kTranspose) return "(" + parts[0] + symbol + ")";
  return "(" + (parts.size() == 2 ? parts[0] : "") + symbol + parts.back() + ")";
}

Expression checked(const std::string& expression) {
  const auto program = compiled(
      "data { int a, b, c; real x; vector[2] v; matrix[2, 2] A, B; array[2] int k; array[2, 2] matrix[2, 2] M;"
      "array[2] tuple(int, vector[2]) t; } model { print(" +
      expression + "); }");
  return program->block(Block::kModel)[0].expressions[0];
}

TEST(StanSyntax, OperatorsGroupAsTheManualSays) {
  const std::pair<const char*, const char*> cases[] = {{"-a^b", "(-(a^b))"},
                                                       {"a^-b*c", "((a^(-b))*c)"},
                                                       {"a^b^c", "(a^(b^c))"},
                                                       {"a-b-c", "((a-b)-c)"},
                                                       {"a*b%/%c", "(a*(b%/%c))"},
                                                       {"-a%/%b", "((-a)%/%b)"},
                                                       {"a%b*c", "((a%b)*c)"},
                                                       {"A*B\\A", "(A*(B\\A))"},
                                                       {"A*B.*A", "((A*B).*A)"},
                                                       {"A.^B'", "(A.^(B'))"},
                                                       {"-A'", "(-(A'))"},
                                                       {"!a==b", "((!a)==b)"},
                                                       {"a<-b", "(a<(-b))"},
                                                       {"a||b&&c==a<b+c*a-b", "(a||(b&&(c==(a<((b+(c*a))-b)))))"},
                                                       {"a||b?a:b?c:a+b", "((a||b)?a:(b?c:(a+b)))"}};
  for (const auto& [text, expected] : cases) EXPECT_EQ(grouped(checked(text)), expected);
}

TEST(StanSyntax, ExpressionsHaveStansTypes) {
  const std::pair<const char*, const char*> cases[] = {{"a / b", "int"},
                                                       {"a ./ b", "int"},
                                                       {"a ^ b", "real"},
                                                       {"x < a", "int"},
                                                       {"a ? b : x", "real"},
                                                       {"v' * v", "real"},
                                                       {"v' / A", "row_vector"},
                                                       {"A[1]", "row_vector"},
                                                       {"A[, 1]", "vector"},
                                                       {"A[1, k]", "row_vector"},
                                                       {"A[k, 2:]", "matrix"},
                                                       {"A[1, 2]", "real"},
                                                       {"M[1]", "array[] matrix"},
                                                       {"M[:, 1, 2, 1]", "array[] real"},
                                                       {"t[1].2[1]", "real"},
                                                       {"[]", "row_vector"},
                                                       {"[v', [1, x]]", "matrix"},
                                                       {"{(1, 2.5), (1.5, 2)}", "array[] tuple(real, real)"},
                                                       {"(k, (1, x)).2.1", "int"},
                                                       {"fabs(a)", "real"},
                                                       {"if_else(a, b, c)", "real"}};
  for (const auto& [text, expected] : cases) EXPECT_EQ(to_string(checked(text).type), expected) << text;
}

TEST(StanSyntax, ReadsNumbers) {
  const std::pair<const char*, double> cases[] = {
      {"2_147_483_647", 2147483647}, {"1_0.2_5e-0_1", 1.025}, {".5", 0.5}, {"3.E2", 300},
      {"1e999", INFINITY},           {"100e-999", 0}};
  for (const auto& [text, expected] : cases) EXPECT_EQ(checked(text).number, expected) << text;
}

TEST(StanSyntax, MistakesAreNamedWhereTheyStand) {
  // The @ marks the place.
  const std::pair<std::string, const char*> cases[] = {
      {"data {\n  int N@\n  real y;\n}", "expected \";\""},
      {"model { }\n@data { }", "out of order"},
      {"data { int N;\n@parameters { }", "\"}\" to close the \"{\" of line 1"},
      {"@parameter { }", "the name of a block"},
      {"data { real y @= 1; }", "cannot be given values"},
      {"data { real y@<lower=0>; }", "before the name"},
      {"data { vector @y; }", "and the size"},
      {"data { real @for; }", "reserved word"},
      {"data { real a@.b; }", "only letters, digits and underscores"},
      {"data { int<lower=@0.5> n; }", "must be int"},
      {"data { @complex z; }", "not supported: Myriad has no complex numbers"},
      {"model { print(@2i); }", "not supported: Myriad has no complex numbers"},
      {"model { print(@laplace_marginal_poisson_log_lpmf(1 | f)); }", "not supported"},
      {"model { print(@2147483648); }", "at most 2147483647"},
      {"model { @/* }", "never ends"},
      {"parameters { int @k; }", "must be continuous"},
      {"parameters { vector[2] v; vector[rows(@v)] w; }", "only on data"},
      {"model { real@<lower=0> x; }", "no constraint"},
      {"model { @double x; }", "is not a type"},
      {"model { int a; if (a @= 1) a = 2; }", "\"==\""},
      {"model { if (@0.5) print(1); }", "must be an int"},
      {"parameters { real sigma; } model { print(@sigam); }", "did you mean \"sigma\""},
      {"model { real x; { int @x; } }", "already declared"},
      {"model { real x; } generated quantities { print(@x); }", "not declared"},
      {"model { int n = @1.5 * 2; }", "is int, but"},
      {"data { real y; } model { @y = 1; }", "belongs to the data block"},
      {"model { for (i in 1:2) @i = 1; }", "loop's variable"},
      {"model { vector[2] v; v[@1:2][1] = 1; }", "last brackets"},
      {"model { real a; (a, @a) = (1, 2); }", "twice"},
      {"model { vector[2] v; print(v @* v); }", "operator * cannot take vector and vector"},
      {"model { vector[2] v; print(v[1, @2]); }", "at most 1 index"},
      {"model { target += @poisson_lpdf(1 | 1); }", "did you mean \"poisson_lpmf\""},
      {"model { print(2 *@* 3); }", "written with ^"},
      {"model { @break; }", "in a loop"},
      {"model { 1 ~ @nromal(0, 1); }", "did you mean \"normal\""},
      {"model { 1 ~ @normal_lpdf(0, 1); }", "no suffix"},
      {"model { 1.5 ~ @poisson(1); }", "cannot take (real, int)"},
      {"model { 1 ~ poisson(1) T[@{1}, ]; }", "int or real"},
      {"model { target += normal_lpdf(1, @0, 1); }", "expected \"|\""},
      {"model { print(@normal_rng(0, 1)); }", "generated quantities"},
      {"model { @jacobian += 1; }", "transformed parameters"},
      {"generated quantities { print(@normal_lupdf(1 | 0, 1)); }", "model block"},
      {"transformed parameters { @1 ~ normal(0, 1); }", "model block"},
      {"functions { real @f(int a) { if (a) return 1; } }", "every path"},
      {"functions { void f(real a) { @a = 1; } }", "argument"},
      {"functions { real @f(real a); }", "never defined"},
      {"functions { real @sqrt(real a) { return a; } }", "already has"},
      {"functions { real @f_lpdf(int a) { return a; } }", "_lpmf"},
      {"functions { void f(data real a) {} } model { real x; f(@x); }", "must be data"},
      {"functions { void f(int a, real b) {} void f(real a, int b) {} } model { @f(1, 1); }", "ambiguous"},
      {"functions { vector f(vector y) { return y; } } model { print(ode_rk45(@f, [1]', 0, {1})); }",
       "vector f(real, vector)"},
  };
  for (const auto& [marked, words] : cases) {
    const size_t at = marked.find('@');
    const std::string before = "\n" + marked.substr(0, at);
    const std::string message = refusal(std::string(marked).erase(at, 1));
    EXPECT_THAT(message,
                ::testing::StartsWith("m.stan, line " + std::to_string(std::count(before.begin(), before.end(), '\n')) +
                                      ", column " + std::to_string(before.size() - before.rfind('\n')) + ": "))
        << marked;
    EXPECT_THAT(message, HasSubstr(words)) << marked;
  }
}

TEST(StanSyntax, ShowsTheLineHarmlessly) {
  EXPECT_THAT(refusal("model {\n\t/* \xc3\xa9\x1b */ print(y);\n}"),
              ::testing::EndsWith("\n  2 |  /* \xc3\xa9? */ print(y);\n    |                 ^"));
  EXPECT_LT(refusal("model { print(" + repeated("1, ", 5000) + repeated("y", 5000) + "); }").size(), 600);
}

TEST(StanSyntax, NumbersSlotsAndChoosesOverloads) {
  const auto program = compiled(R"(
    functions {
      int f(int n);
      real f(real x) { real y = x; return y; }
      int f(int n) { return n > 0 ? f(n - 1) : 0; }
      real part_lpmf(array[] int k, int first, int last, real rate) { return poisson_lupmf(k | rate); }
    }
    data { int a, b; }
    parameters { real p; }
    model {
      for (i in 1:2) { real q; }
      print(f(a), f(p), reduce_sum(part_lupmf, {a, b}, 1, p));
      a ~ poisson(p) T[1, ];
    }
    generated quantities { real q = p; q *= 2; })");
  EXPECT_EQ(program->slots, 6);
  EXPECT_EQ(program->functions[1].slots, 2);
  const std::vector<Statement>& model = program->block(Block::kModel);
  const std::vector<Expression>& printed = model[1].expressions;
  EXPECT_EQ(printed[0].callee.user, &program->functions[2]);
  EXPECT_EQ(printed[1].callee.user, &program->functions[1]);
  EXPECT_EQ(printed[2].operands[0].callee.user, &program->functions[3]);
  EXPECT_TRUE(printed[0].is_data && !printed[1].is_data);
  EXPECT_EQ(model[2].expressions[0].name, "poisson_lpmf");
  EXPECT_TRUE(model[2].lccdf.library != nullptr && model[2].lcdf.library == nullptr);
  const Statement& doubling = program->block(Block::kGenerated)[1];
  EXPECT_EQ(doubling.expressions[1].op, Operator::kMultiply);
  EXPECT_EQ(doubling.expressions[1].operands[0].slot, 5);
  EXPECT_EQ(program->old_spellings, "");
}

TEST(StanSyntax, ReadsOldSpellingsWithOneNote) {
  const auto program = compiled(R"(functions { real own_log(int y, real[,] x) { return y; } }
    data { vector<lower=-1>[3] y[4, 5]; real offset; }  # a comment
    model {
      real jacobian;
      jacobian<-normal_cdf(offset, 0, 1);
      jacobian += normal_ccdf_log(get_lp(), 0, 1);
      increment_log_prob(poisson_log(1, 2));
      1 ~ own({{1}});
    })");
  const SizedType& y = program->block(Block::kData)[0].declared;
  EXPECT_EQ(to_string(y.type), "array[,] vector");
  EXPECT_THAT((std::array{y.sizes[0].number, y.sizes[1].number, y.sizes[2].number}), ::testing::ElementsAre(4, 5, 3));
  const std::vector<Statement>& model = program->block(Block::kModel);
  EXPECT_EQ(model[1].kind, Statement::Kind::kAssignment);
  EXPECT_EQ(grouped(model[2].expressions.at(1)), "(jacobian+normal_lccdf)");
  EXPECT_EQ(model[3].kind, Statement::Kind::kTargetIncrement);
  EXPECT_EQ(model[3].expressions[0].name, "poisson_lpmf");
  EXPECT_EQ(model[4].expressions[0].callee.user, &program->functions[0]);
  for (const char* words :
       {"line 1, column 37", "real[] x", "real y[N]", "offset", "#", "<-", "_cdf", "get_lp", "increment_log_prob"})
    EXPECT_THAT(program->old_spellings, HasSubstr(words));
}

TEST(StanSyntax, IncludesEachFileOnce) {
  const Files files = {
      {"a", "print(1);"}, {"wrong", "\n print(y);"}, {"loop", "#include back"}, {"back", "#include loop"}};
  const auto program = compiled("model {\n#include a\n#include \"a\" // again\n  #include <a>\n}", files);
  EXPECT_EQ(program->block(Block::kModel).size(), 3);
  EXPECT_EQ(program->sources.files.size(), 2);
  EXPECT_THAT(refusal("model {\n#include wrong\n}", files), HasSubstr("wrong, line 2, column 8"));
  EXPECT_THAT(refusal("#include loop", files), HasSubstr("includes itself"));
  EXPECT_THAT(refusal("\n#include none", files), HasSubstr("m.stan, line 2, column 1: found no none"));
}

TEST(StanSyntax, TakesLongChainsAndRefusesWhatIsBeyondItsLimits) {
  const auto in_model = [](const std::string& text) { return refusal("model { int a; " + text + " }"); };
  EXPECT_EQ(in_model("a = a" + repeated(" + a * a", 1000) + ";"), "accepted");
  EXPECT_EQ(in_model(repeated("if (a) a = 1; else ", kMostElseIfs) + "a = 2;"), "accepted");
  EXPECT_EQ(in_model("a = " + repeated("(", 90) + "a" + repeated(")", 90) + ";"), "accepted");
  constexpr size_t kMany = 5000;
  for (const std::string& text :
       {"a = a" + repeated(" + a", kMany), "a = a" + repeated("'", kMany), "a = a" + repeated("^a", kMany),
        "a = " + repeated("-", kMany), "a = " + repeated("a ? a : ", kMany), "a = " + repeated("f(", kMany),
        repeated("{", kMany), repeated("while (1) ", kMany), repeated("if (a) a = 1; else ", kMany),
        repeated("tuple(", kMany), "array[" + repeated("1, ", kMany), "print((a" + repeated(", a", kMany) + "));",
        "vector[f(a" + repeated(", a", 400) + ")] b" + repeated(", b", kMany)})
    EXPECT_THAT(in_model(text), HasSubstr("not supported")) << text.substr(0, 40);
  Files doubling = {{"30", ""}};
  for (int level = 0; level < 30; ++level)
    doubling[std::to_string(level)] = repeated("#include " + std::to_string(level + 1) + "\n", 2);
  EXPECT_THAT(refusal("#include 0", doubling), HasSubstr("not supported"));
}

TEST(StanSyntax, MatchesSignatures) {
  const auto result = [](const char* text, const std::vector<Type>& arguments) {
    const std::optional<SignatureMatch> match = match_signature(read_signatures(text).at(0), arguments);
    return match ? to_string(match->result) + " " + std::to_string(match->promotions) : "none";
  };
  const Type one{Base::kInt}, table{Base::kInt, 2}, vector{Base::kVector};
  EXPECT_EQ(result("#1(real[...]|vector[...])", {table}), "array[,] real 1");
  EXPECT_EQ(result("#1(real[...]|int[...])", {table}), "array[,] int 0");
  EXPECT_EQ(result("#2[](data int, reals)", {one, vector}), "array[] vector 0");
  EXPECT_EQ(result("tuple(#1, int[])(tuple(real, vectors))", {{Base::kTuple, 0, {one, vector}}}),
            "tuple(tuple(real, vector), array[] int) 1");
  EXPECT_EQ(result("real(ints)", {table}), "none");
  EXPECT_EQ(result("real()", {one}), "none");
  EXPECT_THROW(read_signatures("real(complex)"), std::logic_error);
}

}  // namespace
}  // namespace myriad::detail::stan::syntax_test

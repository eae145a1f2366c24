#include "host/stan/library/library.hpp"

namespace myriad::detail::stan {

void Library::add(std::string name, std::string signatures, Implementation run, TypeRule rule) {
  std::vector<Function>& overloads = functions_[name];
  overloads.push_back({std::move(name), std::move(signatures), std::move(run), std::move(rule)});
}

void Library::refuse(std::initializer_list<const char*> names, const std::string& reason) {
  for (const char* name : names) refusals_[name] = reason;
}

std::span<const Function> Library::find(std::string_view name) const {
  const auto found = functions_.find(name);
  return found == functions_.end() ? std::span<const Function>() : found->second;
}

const std::string* Library::refusal(std::string_view name) const {
  const auto found = refusals_.find(name);
  return found == refusals_.end() ? nullptr : &found->second;
}

std::vector<std::string> Library::names() const {
  std::vector<std::string> all;
  all.reserve(functions_.size());
  for (const auto& [name, overloads] : functions_) all.push_back(name);
  return all;
}

const Library& library() {
  static const Library whole = [] {
    Library made;
    for (const auto add : {add_arithmetic, add_containers, add_matrices, add_scalar_functions, add_distributions,
                           add_multivariate_distributions, add_transforms, add_solvers})
      add(made);
    made.refuse({"to_complex", "get_real", "get_imag", "arg", "conj", "norm", "polar", "proj", "eigenvalues",
                 "eigenvectors", "eigendecompose", "complex_schur_decompose", "complex_schur_decompose_t",
                 "complex_schur_decompose_u", "fft", "fft2", "inv_fft", "inv_fft2"},
                "Myriad has no complex numbers");
    made.refuse({"laplace_marginal", "laplace_marginal_tol", "laplace_latent_rng", "laplace_latent_tol_rng",
                 "generate_laplace_options"},
                "Myriad has no embedded Laplace approximation");
    made.refuse({"dae", "dae_tol"}, "Myriad solves no differential-algebraic equations");
    made.refuse({"ode_adjoint_tol_ctl"}, "Myriad has no adjoint solver; use ode_bdf_tol or ode_rk45_tol");
    made.refuse({"hypergeometric_2F1", "hypergeometric_3F2", "hypergeometric_pFq"},
                "Myriad has no general hypergeometric functions");
    return made;
  }();
  return whole;
}

}  // namespace myriad::detail::stan

#pragma once

#include <numbers>

/// Every dimensional number in the library is in code units: pc, km/s, 1e-24 g/cm³ and K, which
/// keep interstellar values within single precision. Multiply by a constant below to enter code
/// units and divide to leave them: `time / units::Myr`.
namespace ismbox::units {

inline constexpr double pc = 1;
inline constexpr double kpc = 1e3 * pc;
inline constexpr double cm = pc / 3.0856775814913673e18;
inline constexpr double cm3 = cm * cm * cm;

inline constexpr double km_s = 1;
inline constexpr double cm_s = 1e-5 * km_s;

inline constexpr double second = cm / cm_s;
inline constexpr double yr = 3.15576e7 * second;
inline constexpr double Myr = 1e6 * yr;

inline constexpr double g_cm3 = 1e24;
inline constexpr double gram = g_cm3 * cm3;
inline constexpr double Msun = 1.98841e33 * gram;

inline constexpr double erg = gram * cm_s * cm_s;
inline constexpr double erg_cm3 = g_cm3 * cm_s * cm_s;  ///< Pressure; the same as dyn/cm².
inline constexpr double K = 1;

/// A field's pressure is B²/2, so this is the root of 1 erg/cm³ over 4π.
inline constexpr double gauss = 1e7 * std::numbers::inv_sqrtpi / 2;
inline constexpr double microgauss = 1e-6 * gauss;

inline constexpr double cm_s2 = cm_s / second;                 ///< Acceleration.
inline constexpr double km_s_kpc = km_s / kpc;                 ///< Angular velocity, km/s per kpc.
inline constexpr double erg_g_s = cm_s * cm_s / second;        ///< The heating rate Γ.
inline constexpr double erg_cm3_g2_s = erg_g_s / g_cm3;        ///< The cooling function Λ.
inline constexpr double per_kpc2_Myr = 1 / (kpc * kpc * Myr);  ///< Supernova rates.

inline constexpr double proton_mass = 1.67262192e-24 * gram;
inline constexpr double hydrogen_mass = 1.6735328e-24 * gram;
inline constexpr double boltzmann = 1.380649e-16 * erg / K;
inline constexpr double gravitational_constant = 6.6743e-8 * cm3 / (gram * second * second);

/// The mass density at which the number density n = ρ/m_p is 1 cm⁻³.
inline constexpr double protons_cm3 = proton_mass / cm3;

}  // namespace ismbox::units

/// Literals that give code units: `4_pc`, `400_Myr`, `3e-24_g_cm3`.
namespace ismbox::literals {

// One line for the integer and the floating-point form of each literal.
#define ISMBOX_LITERAL(suffix, unit)                              \
  constexpr double operator""##suffix(long double value) {        \
    return static_cast<double>(value) * units::unit;              \
  }                                                               \
  constexpr double operator""##suffix(unsigned long long value) { \
    return static_cast<double>(value) * units::unit;              \
  }

ISMBOX_LITERAL(_pc, pc)
ISMBOX_LITERAL(_kpc, kpc)
ISMBOX_LITERAL(_km_s, km_s)
ISMBOX_LITERAL(_yr, yr)
ISMBOX_LITERAL(_Myr, Myr)
ISMBOX_LITERAL(_g_cm3, g_cm3)
ISMBOX_LITERAL(_Msun, Msun)
ISMBOX_LITERAL(_erg, erg)
ISMBOX_LITERAL(_K, K)
ISMBOX_LITERAL(_uG, microgauss)

#undef ISMBOX_LITERAL

}  // namespace ismbox::literals

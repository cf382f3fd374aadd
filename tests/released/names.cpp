// Every public header, name, member and call of release 0.1.0. If this stops compiling, or fails,
// so do users' programs. Nothing in it may be changed or removed.

// NOLINTBEGIN
#include <cstddef>
#include <iostream>
#include <memory>
#include <type_traits>
#include <typeinfo>

#include <ismbox/analysis/correlation.hpp>
#include <ismbox/analysis/distributions.hpp>
#include <ismbox/analysis/filling.hpp>
#include <ismbox/analysis/gas_arrays.hpp>
#include <ismbox/analysis/gas_fields.hpp>
#include <ismbox/analysis/histogram.hpp>
#include <ismbox/analysis/lognormal.hpp>
#include <ismbox/analysis/moments.hpp>
#include <ismbox/analysis/phase_borders.hpp>
#include <ismbox/analysis/profiles.hpp>
#include <ismbox/analysis/remnant.hpp>
#include <ismbox/analysis/scale_heights.hpp>
#include <ismbox/analysis/selection.hpp>
#include <ismbox/analysis/smoothing.hpp>
#include <ismbox/analysis/snapshot_summary.hpp>
#include <ismbox/analysis/statistics.hpp>
#include <ismbox/analysis/streamlines.hpp>
#include <ismbox/analysis/supernova_statistics.hpp>
#include <ismbox/app/any_solver.hpp>
#include <ismbox/app/compose.hpp>
#include <ismbox/app/model.hpp>
#include <ismbox/app/settings.hpp>
#include <ismbox/boundary/boundary.hpp>
#include <ismbox/boundary/vertical.hpp>
#include <ismbox/core/box.hpp>
#include <ismbox/core/error.hpp>
#include <ismbox/core/field_view.hpp>
#include <ismbox/core/simd.hpp>
#include <ismbox/core/threads.hpp>
#include <ismbox/core/units.hpp>
#include <ismbox/core/version.hpp>
#include <ismbox/io/averages.hpp>
#include <ismbox/io/checkpoint.hpp>
#include <ismbox/io/checkpoint_header.hpp>
#include <ismbox/io/checkpoint_reader.hpp>
#include <ismbox/io/config_file.hpp>
#include <ismbox/io/config_value.hpp>
#include <ismbox/io/cooling_file.hpp>
#include <ismbox/io/cooling_file_options.hpp>
#include <ismbox/io/csv_file.hpp>
#include <ismbox/io/history.hpp>
#include <ismbox/io/number_text.hpp>
#include <ismbox/io/provenance.hpp>
#include <ismbox/io/remap.hpp>
#include <ismbox/io/snapshot_name.hpp>
#include <ismbox/io/snapshot_reader.hpp>
#include <ismbox/io/snapshot_writer.hpp>
#include <ismbox/io/supernova_list.hpp>
#include <ismbox/io/text_file.hpp>
#include <ismbox/io/toml_quote.hpp>
#include <ismbox/ismbox.hpp>
#include <ismbox/parallel/communicator.hpp>
#include <ismbox/parallel/decomposition.hpp>
#include <ismbox/parallel/grid.hpp>
#include <ismbox/physics/cooling.hpp>
#include <ismbox/physics/equilibrium.hpp>
#include <ismbox/physics/gas.hpp>
#include <ismbox/physics/gas_view.hpp>
#include <ismbox/physics/gravity.hpp>
#include <ismbox/physics/heating.hpp>
#include <ismbox/physics/initial_state.hpp>
#include <ismbox/physics/physics.hpp>
#include <ismbox/physics/table_cooling.hpp>
#include <ismbox/physics/thermal_update.hpp>
#include <ismbox/scheme/finite_difference.hpp>
#include <ismbox/scheme/finite_difference/options.hpp>
#include <ismbox/scheme/finite_difference/stencil.hpp>
#include <ismbox/scheme/finite_volume.hpp>
#include <ismbox/scheme/finite_volume/options.hpp>
#include <ismbox/scheme/finite_volume/reconstruction.hpp>
#include <ismbox/scheme/scheme.hpp>
#include <ismbox/solver/conformance.hpp>
#include <ismbox/solver/diagnostics.hpp>
#include <ismbox/solver/ledger.hpp>
#include <ismbox/solver/odeint.hpp>
#include <ismbox/solver/retry.hpp>
#include <ismbox/solver/run_state.hpp>
#include <ismbox/solver/schedule.hpp>
#include <ismbox/solver/setup_checks.hpp>
#include <ismbox/solver/simulation.hpp>
#include <ismbox/solver/solver.hpp>
#include <ismbox/supernovae/injection.hpp>
#include <ismbox/supernovae/listed.hpp>
#include <ismbox/supernovae/random.hpp>
#include <ismbox/supernovae/random_stream.hpp>
#include <ismbox/supernovae/source.hpp>
#include <ismbox/theory/diffusion.hpp>
#include <ismbox/theory/sedov_taylor.hpp>
#include <ismbox/theory/snowplough.hpp>
#include <ismbox/theory/thermal_balance.hpp>
#include <ismbox/theory/thermal_instability.hpp>

#ifdef ISMBOX_WITH_MPI
#include <ismbox/parallel/mpi.hpp>
#endif

namespace released {

template <class T>
T a();
template <class T>
void gives(std::type_identity_t<T>);

/// Whether a class begins with these members, in this order, as initialisers without names need.
template <class Derived = void, class First, class Base, class... Rest>
bool begins_with(First Base::* first, Rest... rest) {
  using Class = std::conditional_t<std::is_void_v<Derived>, Base, Derived>;
  std::allocator<Class> memory;
  Class* object = memory.allocate(1);
  std::size_t end = 0;
  const auto follows = [&]<class T>(const T* member) {
    const auto offset = static_cast<std::size_t>(reinterpret_cast<const char*>(member) -
                                                 reinterpret_cast<const char*>(object));
    const bool adjoins = offset >= end && offset < end + alignof(T);
    end = offset + sizeof(T);
    return adjoins;
  };
  const bool kept = !std::is_aggregate_v<Class> ||
                    (follows(&(object->*first)) && ... && follows(&(object->*rest)));
  memory.deallocate(object, 1);
  if (!kept) std::cerr << "The members of " << typeid(Class).name() << " have moved\n";
  return kept;
}

}  // namespace released

namespace released::in_ismbox {

namespace app = ismbox::app;
using ismbox::Error, ismbox::ParameterError, ismbox::Position, ismbox::Index, ismbox::BoxSize,
    ismbox::Box, ismbox::Continuation, ismbox::Strides, ismbox::FieldView, ismbox::GasState,
    ismbox::speed_squared, ismbox::kinetic_energy, ismbox::is_physical, ismbox::number_density,
    ismbox::IdealGas, ismbox::PhaseBorders, ismbox::Transfer, ismbox::Communicator,
    ismbox::serial_communicator, ismbox::Block, ismbox::Domain, ismbox::Grid, ismbox::GridPolicy,
    ismbox::thread_count, ismbox::set_thread_count, ismbox::Gravity, ismbox::Heating,
    ismbox::Rotation, ismbox::Transport, ismbox::Physics, ismbox::CoolingRate,
    ismbox::CoolingPolicy, ismbox::cooling_rate, ismbox::NoCooling, ismbox::PowerLaw,
    ismbox::PowerLawCooling, ismbox::wsw_table, ismbox::rbn_table, ismbox::WswCooling,
    ismbox::RbnCooling, ismbox::Diagnostics, ismbox::RetryRules, ismbox::Retry, ismbox::StepFailure,
    ismbox::VerticalPolicy, ismbox::PeriodicVertical, ismbox::OpenVertical, ismbox::BoundaryPolicy,
    ismbox::PeriodicBox, ismbox::ShearingBox, ismbox::Limit, ismbox::name, ismbox::StepLimit,
    ismbox::StepContext, ismbox::Gains, ismbox::StepOutcome, ismbox::stored_variables,
    ismbox::SchemeEngine, ismbox::SchemePolicy, ismbox::Ledger, ismbox::Supernova, ismbox::Blast,
    ismbox::SiteRules, ismbox::SupernovaPolicy, ismbox::NoSupernovae, ismbox::Explosion,
    ismbox::Start, ismbox::RunState, ismbox::CoolingUnits, ismbox::ColumnScale,
    ismbox::parse_cooling_units, ismbox::parse_column_scale, ismbox::CoolingFileOptions,
    ismbox::equilibrium_temperature, ismbox::StratifiedDisc, ismbox::UniformGas,
    ismbox::FiniteDifferenceOptions, ismbox::FiniteVolumeOptions, ismbox::RandomStream,
    ismbox::RandomSupernovaeOptions, ismbox::RandomSupernovae, ismbox::ListedSupernova,
    ismbox::ListedSupernovae, ismbox::parse_number, ismbox::toml_quote, ismbox::version,
    ismbox::ConfigKind, ismbox::InputError, ismbox::TextFile, ismbox::decode_text,
    ismbox::read_text_file, ismbox::ConfigEntry, ismbox::parse_config_file,
    ismbox::read_config_file, ismbox::CsvRow, ismbox::CsvFile, ismbox::paper_energy_density,
    ismbox::history_row, ismbox::supernova_row, ismbox::HistoryWriter, ismbox::SupernovaWriter,
    ismbox::CentralStencil, ismbox::FiniteDifference, ismbox::ReconstructionPolicy, ismbox::Minmod,
    ismbox::MonotonisedCentral, ismbox::ThermalUpdate, ismbox::heat_and_cool, ismbox::FiniteVolume,
    ismbox::Schedule, ismbox::Simulation, ismbox::GasCells, ismbox::HostUnits, ismbox::GasView,
    ismbox::explode_at, ismbox::explode, ismbox::memory_needed, ismbox::check_setup, ismbox::Solver,
    ismbox::TableCooling, ismbox::Provenance, ismbox::new_provenance, ismbox::DamagedCheckpoint,
    ismbox::CheckpointNotes, ismbox::CheckpointHeader, ismbox::snapshot_name, ismbox::remap,
    ismbox::Checkpoint, ismbox::write_checkpoint, ismbox::write_snapshot, ismbox::SnapshotWriter,
    ismbox::PointExplosion, ismbox::SedovTaylor, ismbox::ShellTransition, ismbox::Snowplough,
    ismbox::CioffiOptions, ismbox::CioffiRemnant, ismbox::CoolingFile, ismbox::parse_cooling_file,
    ismbox::read_cooling_file, ismbox::parse_supernova_list, ismbox::read_supernova_list,
    ismbox::horizontal_average_rows, ismbox::SnapshotInfo, ismbox::read_snapshot_info,
    ismbox::read_snapshot, ismbox::HasTendencies, ismbox::OdeintSystem, ismbox::RungeKutta3,
    ismbox::cooling_time, ismbox::equilibrium_density, ismbox::EquilibriumPoint,
    ismbox::EquilibriumCurveOptions, ismbox::equilibrium_curve, ismbox::field_length,
    ismbox::minimum_diffusivity, ismbox::mesh_reynolds_number, ismbox::mesh_peclet_number,
    ismbox::ThermalMedium, ismbox::CondensationMode, ismbox::FieldWavelengths,
    ismbox::ThermalInstability, ismbox::is_periodic_in_z;

static_assert(requires { ParameterError(a<std::string_view>(), a<std::string_view>()); });
static_assert(requires { gives<std::int64_t>(a<const Index&>().product()); });
static_assert(requires {
  Box(a<const BoxSize&>());
  Box(a<Index>(), a<double>());
  gives<Index>(a<const Box&>().cells());
  gives<double>(a<const Box&>().spacing());
  gives<double>(a<const Box&>().width());
  gives<double>(a<const Box&>().length());
  gives<double>(a<const Box&>().height());
  gives<double>(a<const Box&>().volume());
  gives<double>(a<const Box&>().cell_volume());
  gives<double>(a<const Box&>().x(a<int>()));
  gives<double>(a<const Box&>().y(a<int>()));
  gives<double>(a<const Box&>().z(a<int>()));
  gives<Position>(a<const Box&>().centre(a<Index>()));
});
struct OfFieldView : FieldView<double> {
  using FieldView::Scalar, FieldView::Matrix, FieldView::Stride, FieldView::Slice, FieldView::data,
      FieldView::cells, FieldView::strides, FieldView::operator(), FieldView::operator[],
      FieldView::xy_plane, FieldView::xz_plane, FieldView::yz_plane;
};
static_assert(requires { gives<double>(kinetic_energy(a<const GasState<>&>())); });
static_assert(requires { gives<bool>(is_physical(a<const GasState<>&>())); });
static_assert(requires { gives<double>(number_density(a<double>())); });
static_assert(requires {
  gives<double>(a<const IdealGas&>().gas_constant());
  gives<double>(a<const IdealGas&>().heat_capacity());
  gives<double>(a<const IdealGas&>().pressure(a<double>(), a<double>()));
  gives<double>(a<const IdealGas&>().temperature(a<const GasState<>&>()));
  gives<double>(a<const IdealGas&>().sound_speed(a<double>()));
  gives<double>(a<const IdealGas&>().thermal_energy(a<const GasState<>&>()));
  a<const IdealGas&>().validate();
});
static_assert(requires { gives<int>(a<const PhaseBorders&>().phase(a<double>())); });
static_assert(requires {
  Communicator();
  gives<int>(a<const Communicator&>().rank());
  gives<int>(a<const Communicator&>().size());
  gives<int>(a<const Communicator&>().ranks_on_machine());
  a<const Communicator&>().sum(a<std::span<std::int64_t>>());
  a<const Communicator&>().min(a<std::span<std::int64_t>>());
  a<const Communicator&>().max(a<std::span<double>>());
  a<const Communicator&>().broadcast(a<std::span<std::byte>>(), a<int>());
  a<const Communicator&>().exchange(a<std::span<const Transfer>>());
});
static_assert(requires { gives<std::shared_ptr<const Communicator>>(serial_communicator()); });
static_assert(requires {
  gives<bool>(a<const Block&>().contains(a<Index>()));
  gives<Index>(a<const Block&>().to_local(a<Index>()));
  gives<Index>(a<const Block&>().to_global(a<Index>()));
});
static_assert(requires {
  Domain(a<const Box&>(), a<std::shared_ptr<const Communicator>>());
  Domain(a<const Box&>());
  gives<const Box&>(a<const Domain&>().box());
  gives<const Block&>(a<const Domain&>().block());
  gives<const Communicator&>(a<const Domain&>().communicator());
  gives<int>(a<const Domain&>().neighbour(a<int>(), a<int>()));
  gives<bool>(a<const Domain&>().at_x_edge(a<int>()));
  gives<bool>(a<const Domain&>().at_z_edge(a<int>()));
});
struct OfGrid : Grid<double> {
  using Grid::Real, Grid::domain;
};
static_assert(requires { gives<int>(thread_count()); });
static_assert(requires { set_thread_count(a<int>()); });
static_assert(requires {
  gives<Gravity>(Gravity::none());
  gives<double>(a<const Gravity&>().acceleration(a<double>()));
  gives<double>(a<const Gravity&>().potential(a<double>()));
  a<const Gravity&>().validate();
});
struct OfHeating : Heating {
  using Heating::cutoff;
};
static_assert(requires {
  gives<double>(a<const Heating&>().at_height(a<double>()));
  gives<double>(a<const Heating&>().at(a<double>(), a<double>()));
  a<const Heating&>().validate();
});
static_assert(requires {
  gives<Rotation>(Rotation::none());
  gives<double>(a<const Rotation&>().epicyclic_frequency_squared());
});
static_assert(requires {
  gives<Transport>(Transport::none());
  gives<Transport>(Transport::paper(a<double>()));
  gives<Transport>(a<const Transport&>().or_else(a<const Transport&>()));
});
static_assert(requires {
  gives<Physics>(Physics::uniform_medium());
  a<const Physics&>().validate();
});
struct OfNoCooling : NoCooling {
  using NoCooling::at_log_temperature;
};
struct OfPowerLawCooling : PowerLawCooling<ismbox::wsw_table> {
  using PowerLawCooling::table, PowerLawCooling::at_log_temperature;
};
struct OfDiagnostics : Diagnostics {
  using Diagnostics::disc_height;
};
static_assert(requires { gives<double>(a<const Diagnostics&>().energy()); });
static_assert(requires { a<const RetryRules&>().validate(); });
struct OfPeriodicVertical : PeriodicVertical {
  using PeriodicVertical::periodic;
};
struct OfOpenVertical : OpenVertical {
  using OpenVertical::periodic, OpenVertical::ghost;
};
static_assert(requires { a<const OpenVertical&>().validate(a<const Box&>()); });
struct OfPeriodicBox : PeriodicBox<> {
  using PeriodicBox::sliding;
};
struct OfShearingBox : ShearingBox<> {
  using ShearingBox::sliding;
};
static_assert(static_cast<int>(Limit::none) == 0 && static_cast<int>(Limit::advection) == 1 &&
              static_cast<int>(Limit::diffusion) == 2 && static_cast<int>(Limit::heating) == 3 &&
              static_cast<int>(Limit::cooling) == 4 && static_cast<int>(Limit::density) == 5);
static_assert(requires { gives<std::string_view>(name(a<Limit>())); });
static_assert(requires {
  gives<double>(a<const Ledger&>().mass_residual(a<double>()));
  gives<double>(a<const Ledger&>().energy_residual(a<double>()));
  gives<double>(a<const Ledger&>().energy_scale());
});
static_assert(requires { a<const Blast&>().validate(); });
static_assert(requires {
  gives<SiteRules>(SiteRules::accept_all());
  a<const SiteRules&>().validate();
});
static_assert(requires {
  gives<std::optional<Supernova>>(NoSupernovae::next(a<const Supernova&>(), a<const Box&>()));
  gives<Position>(NoSupernovae::site(a<const Supernova&>(), a<int>(), a<const Box&>()));
  gives<Blast>(NoSupernovae::blast(a<const Supernova&>()));
  gives<SiteRules>(NoSupernovae::site_rules());
});
static_assert(static_cast<int>(CoolingUnits::paper) == 0 &&
              static_cast<int>(CoolingUnits::nh2) == 1 &&
              static_cast<int>(CoolingUnits::nenh) == 2);
static_assert(static_cast<int>(ColumnScale::automatic) == 0 &&
              static_cast<int>(ColumnScale::linear) == 1 &&
              static_cast<int>(ColumnScale::log10) == 2);
static_assert(requires { gives<CoolingUnits>(parse_cooling_units(a<std::string_view>())); });
static_assert(requires { gives<ColumnScale>(parse_column_scale(a<std::string_view>())); });
static_assert(requires { a<const CoolingFileOptions&>().validate(); });
struct OfStratifiedDisc : StratifiedDisc {
  using StratifiedDisc::profile;
};
struct OfUniformGas : UniformGas {
  using UniformGas::profile;
};
static_assert(requires { a<const FiniteDifferenceOptions&>().validate(); });
static_assert(requires { a<const FiniteVolumeOptions&>().validate(); });
static_assert(requires {
  RandomStream(a<std::initializer_list<std::uint64_t>>());
  gives<double>(a<RandomStream&>().uniform());
  gives<double>(a<RandomStream&>().symmetric(a<double>()));
  gives<double>(a<RandomStream&>().exponential(a<double>()));
  gives<double>(a<RandomStream&>().gaussian(a<double>(), a<double>()));
});
static_assert(requires {
  RandomSupernovae(a<const RandomSupernovaeOptions&>());
  RandomSupernovae();
  gives<std::optional<Supernova>>(
      a<const RandomSupernovae&>().next(a<const Supernova&>(), a<const Box&>()));
  gives<Position>(
      a<const RandomSupernovae&>().site(a<const Supernova&>(), a<int>(), a<const Box&>()));
  gives<Blast>(a<const RandomSupernovae&>().blast(a<const Supernova&>()));
  gives<SiteRules>(a<const RandomSupernovae&>().site_rules());
});
static_assert(requires {
  ListedSupernovae(a<std::vector<ListedSupernova>>(), a<const Blast&>());
  ListedSupernovae(a<std::vector<ListedSupernova>>());
  gives<std::optional<Supernova>>(
      a<const ListedSupernovae&>().next(a<const Supernova&>(), a<const Box&>()));
  gives<Position>(
      a<const ListedSupernovae&>().site(a<const Supernova&>(), a<int>(), a<const Box&>()));
  gives<Blast>(a<const ListedSupernovae&>().blast(a<const Supernova&>()));
  gives<SiteRules>(ListedSupernovae::site_rules());
  a<const ListedSupernovae&>().validate(a<const Box&>());
});
static_assert(requires {
  gives<std::optional<double>>(parse_number(a<std::string_view>(), a<char>()));
  parse_number(a<std::string_view>());
});
static_assert(requires { gives<std::string>(toml_quote(a<std::string_view>())); });
static_assert(static_cast<int>(ConfigKind::string) == 0 &&
              static_cast<int>(ConfigKind::integer) == 1 &&
              static_cast<int>(ConfigKind::real) == 2 &&
              static_cast<int>(ConfigKind::boolean) == 3);
static_assert(requires {
  InputError(a<const std::string&>(), a<const std::string&>());
  InputError(a<const std::string&>(), a<int>(), a<const std::string&>());
});
static_assert(requires { gives<TextFile>(decode_text(a<std::string_view>(), a<std::string>())); });
static_assert(requires {
  gives<TextFile>(read_text_file(a<const std::filesystem::path&>(), a<std::size_t>()));
});
static_assert(requires {
  gives<std::vector<ConfigEntry>>(
      parse_config_file(a<const TextFile&>(), a<const std::vector<std::string>&>()));
});
static_assert(requires {
  gives<std::vector<ConfigEntry>>(
      read_config_file(a<const std::filesystem::path&>(), a<const std::vector<std::string>&>()));
});
static_assert(requires {
  gives<CsvRow&>(a<CsvRow&>().add(a<std::string_view>(), a<std::string_view>()));
  gives<CsvRow&>(a<CsvRow&>().add(a<std::string_view>(), a<double>()));
  gives<CsvRow&>(a<CsvRow&>().add(a<std::string_view>(), a<std::int64_t>()));
  gives<CsvRow&>(a<CsvRow&>().add(a<std::string_view>(), a<int>()));
  gives<const std::string&>(a<const CsvRow&>().header());
  gives<const std::string&>(a<const CsvRow&>().values());
});
static_assert(requires {
  CsvFile::Mode::replace;
  CsvFile::Mode::append;
  CsvFile(a<std::filesystem::path>(), a<CsvFile::Mode>());
  CsvFile(a<std::filesystem::path>());
  a<CsvFile&>().start(a<const CsvRow&>());
  a<CsvFile&>().write(a<const CsvRow&>());
});
static_assert(requires { gives<double>(paper_energy_density(a<double>(), a<const Box&>())); });
static_assert(requires {
  gives<CsvRow>(history_row(a<const RunState&>(), a<const Diagnostics&>(), a<const Box&>()));
});
static_assert(requires { gives<CsvRow>(supernova_row(a<const Explosion&>())); });
struct OfHistoryWriter : HistoryWriter {
  using HistoryWriter::operator();
};
static_assert(requires {
  HistoryWriter(a<std::filesystem::path>(), a<CsvFile::Mode>());
  HistoryWriter(a<std::filesystem::path>());
});
struct OfSupernovaWriter : SupernovaWriter {
  using SupernovaWriter::operator();
};
static_assert(requires {
  SupernovaWriter(a<std::filesystem::path>(), a<CsvFile::Mode>());
  SupernovaWriter(a<std::filesystem::path>());
});
struct OfCentralStencil : CentralStencil<6> {
  using CentralStencil::reach, CentralStencil::derivative, CentralStencil::face_value,
      CentralStencil::face_gradient, CentralStencil::largest_wavenumber,
      CentralStencil::largest_wavenumber_squared;
};
struct OfFiniteDifference : FiniteDifference<6> {
  using FiniteDifference::name, FiniteDifference::variable_names, FiniteDifference::min_cells,
      FiniteDifference::Engine, FiniteDifference::default_transport, FiniteDifference::bytes,
      FiniteDifference::validate;
};
struct OfMinmod : Minmod {
  using Minmod::slope;
};
struct OfMonotonisedCentral : MonotonisedCentral {
  using MonotonisedCentral::slope;
};
struct OfFiniteVolume : FiniteVolume<> {
  using FiniteVolume::name, FiniteVolume::variable_names, FiniteVolume::min_cells,
      FiniteVolume::Engine, FiniteVolume::default_transport, FiniteVolume::bytes,
      FiniteVolume::validate;
};
static_assert(requires {
  Schedule(a<double>());
  gives<bool>(Schedule::same_time(a<double>(), a<double>()));
  gives<bool>(a<const Schedule&>().includes(a<double>()));
  gives<std::int64_t>(a<const Schedule&>().count(a<double>()));
  gives<double>(a<const Schedule&>().next_after(a<double>()));
});
struct OfSimulation : Simulation<app::AnySolver> {
  using Simulation::every, Simulation::every_step, Simulation::until, Simulation::reached;
};
static_assert(requires { gives<HostUnits>(HostUnits::cgs()); });
struct OfGasView : GasView<double> {
  using GasView::cell, GasView::set_cell;
};
struct OfSolver : Solver<Grid<float>, FiniteVolume<>, WswCooling, RandomSupernovae, ShearingBox<>> {
  using Solver::Real, Solver::Engine, Solver::initialise, Solver::start_run, Solver::restore,
      Solver::step, Solver::time, Solver::state, Solver::domain, Solver::box, Solver::physics,
      Solver::cooling, Solver::continuation, Solver::explosions, Solver::retries,
      Solver::diagnostics, Solver::for_each_cell, Solver::cell, Solver::set_cell, Solver::density,
      Solver::velocity, Solver::scheme_name, Solver::variable_name, Solver::stored,
      Solver::stored_for_writing, Solver::engine;
};
struct OfTableCooling : TableCooling {
  using TableCooling::max_rows, TableCooling::at_log_temperature;
};
static_assert(requires {
  TableCooling(a<std::vector<PowerLaw>>());
  gives<const std::vector<PowerLaw>&>(a<const TableCooling&>().table());
});
static_assert(requires { gives<Box>(a<const CheckpointHeader&>().box()); });
static_assert(requires { gives<std::string>(snapshot_name(a<std::int64_t>())); });
struct OfCheckpoint : Checkpoint {
  using Checkpoint::restore, Checkpoint::load_gas;
};
static_assert(requires {
  Checkpoint(a<const std::filesystem::path&>(), a<const Communicator&>());
  Checkpoint(a<const std::filesystem::path&>());
  gives<const CheckpointHeader&>(a<const Checkpoint&>().header());
  gives<Start>(a<const Checkpoint&>().start());
});
struct OfSnapshotWriter : SnapshotWriter {
  using SnapshotWriter::operator();
};
static_assert(requires {
  SnapshotWriter(a<std::filesystem::path>(), a<std::optional<Provenance>>());
  SnapshotWriter(a<std::filesystem::path>());
});
static_assert(requires { a<const PointExplosion&>().validate(); });
static_assert(requires {
  SedovTaylor(a<const PointExplosion&>(), a<double>());
  SedovTaylor(a<const PointExplosion&>());
  gives<double>(a<const SedovTaylor&>().kappa());
  gives<double>(a<const SedovTaylor&>().kinetic_fraction());
  gives<double>(a<const SedovTaylor&>().radius(a<double>()));
  gives<double>(a<const SedovTaylor&>().speed(a<double>()));
  gives<double>(a<const SedovTaylor&>().time_at_radius(a<double>()));
  gives<double>(a<const SedovTaylor&>().time_at_speed(a<double>()));
  gives<double>(a<const SedovTaylor&>().momentum(a<double>()));
  gives<GasState<>>(a<const SedovTaylor&>().profile(a<double>(), a<double>()));
});
static_assert(requires {
  Snowplough(a<const PointExplosion&>());
  gives<ShellTransition>(a<const Snowplough&>().transition());
  gives<double>(a<const Snowplough&>().radius(a<double>()));
  gives<double>(a<const Snowplough&>().speed(a<double>()));
});
static_assert(requires {
  CioffiRemnant(a<const PointExplosion&>(), a<const CioffiOptions&>());
  CioffiRemnant(a<const PointExplosion&>());
  gives<ShellTransition>(a<const CioffiRemnant&>().pressure_driven());
  gives<ShellTransition>(a<const CioffiRemnant&>().momentum_driven());
  gives<double>(a<const CioffiRemnant&>().radius(a<double>()));
  gives<double>(a<const CioffiRemnant&>().speed(a<double>()));
});
struct OfCoolingFile : CoolingFile {
  using CoolingFile::max_bytes, CoolingFile::max_rows;
};
static_assert(requires {
  gives<CoolingFile>(parse_cooling_file(a<const TextFile&>(), a<const CoolingFileOptions&>()));
});
static_assert(requires {
  gives<CoolingFile>(
      read_cooling_file(a<const std::filesystem::path&>(), a<const CoolingFileOptions&>()));
});
static_assert(requires {
  gives<std::vector<ListedSupernova>>(parse_supernova_list(a<const TextFile&>()));
});
static_assert(requires {
  gives<std::vector<ListedSupernova>>(read_supernova_list(a<const std::filesystem::path&>()));
});
static_assert(requires {
  gives<SnapshotInfo>(read_snapshot_info(a<const std::filesystem::path&>()));
});
struct OfOdeintSystem
    : OdeintSystem<
          Solver<Grid<double>, FiniteDifference<6>, NoCooling, NoSupernovae, PeriodicBox<>>> {
  using OdeintSystem::State, OdeintSystem::state,
      OdeintSystem::operator(), OdeintSystem::stable_time_step, OdeintSystem::finish;
};
struct OfRungeKutta3 : RungeKutta3<std::vector<double>> {
  using RungeKutta3::state_type, RungeKutta3::deriv_type, RungeKutta3::value_type,
      RungeKutta3::time_type, RungeKutta3::order_type, RungeKutta3::stepper_category,
      RungeKutta3::order, RungeKutta3::do_step;
};
static_assert(requires {
  gives<double>(minimum_diffusivity(a<double>(), a<double>(), a<double>(), a<const IdealGas&>()));
  minimum_diffusivity(a<double>(), a<double>(), a<double>());
});
static_assert(requires {
  gives<double>(mesh_reynolds_number(a<double>(), a<double>(), a<double>()));
});
static_assert(requires {
  gives<double>(mesh_peclet_number(a<double>(), a<double>(), a<double>()));
});
static_assert(requires {
  gives<std::array<std::complex<double>, 3>>(
      a<const ThermalInstability&>().growth_rates(a<double>()));
  gives<CondensationMode>(a<const ThermalInstability&>().condensation_mode(a<double>()));
  gives<double>(a<const ThermalInstability&>().control_parameter());
  gives<FieldWavelengths>(a<const ThermalInstability&>().wavelengths());
});

bool members_are_kept() {
  return begins_with(&Index::x, &Index::y, &Index::z) &&
         begins_with(&BoxSize::width, &BoxSize::height, &BoxSize::spacing, &BoxSize::length) &&
         begins_with(&Continuation::shear_offset, &Continuation::periodic_z) &&
         begins_with(&Strides::x, &Strides::y, &Strides::z) &&
         begins_with(&GasState<double>::density, &GasState<double>::velocity,
                     &GasState<double>::pressure) &&
         begins_with(&IdealGas::gamma, &IdealGas::mean_molecular_weight) &&
         begins_with(&PhaseBorders::cold_warm, &PhaseBorders::warm_hot) &&
         begins_with(&Transfer::rank, &Transfer::outgoing, &Transfer::incoming,
                     &Transfer::outgoing_tag, &Transfer::incoming_tag) &&
         begins_with(&Block::first, &Block::cells) &&
         begins_with(&Gravity::disc_acceleration, &Gravity::halo_acceleration,
                     &Gravity::disc_height, &Gravity::halo_height) &&
         begins_with(&Heating::rate, &Heating::scale_height, &Heating::cutoff_temperature,
                     &Heating::cutoff_width) &&
         begins_with(&Rotation::angular_velocity, &Rotation::shear_rate) &&
         begins_with(&Transport::viscous_length, &Transport::conductive_length) &&
         begins_with(&Physics::gas, &Physics::gravity, &Physics::rotation, &Physics::heating,
                     &Physics::transport) &&
         begins_with(&CoolingRate<double>::lambda, &CoolingRate<double>::slope) &&
         begins_with(&PowerLaw::temperature, &PowerLaw::coefficient, &PowerLaw::exponent) &&
         begins_with(&Diagnostics::mass, &Diagnostics::thermal_energy, &Diagnostics::kinetic_energy,
                     &Diagnostics::rms_velocity, &Diagnostics::phase_fractions,
                     &Diagnostics::max_density, &Diagnostics::min_temperature,
                     &Diagnostics::max_temperature, &Diagnostics::unresolved_mass_fraction) &&
         begins_with(&RetryRules::shorter_attempts, &RetryRules::diffusive_attempts,
                     &RetryRules::min_time_step) &&
         begins_with(&Retry::time, &Retry::time_step, &Retry::cell, &Retry::added_diffusion) &&
         begins_with(&OpenVertical::density_scale) && begins_with(&PeriodicBox<>::vertical) &&
         begins_with(&ShearingBox<>::vertical) &&
         begins_with(&StepLimit::time_step, &StepLimit::limit, &StepLimit::cell) &&
         begins_with(&StepContext::number, &StepContext::shear_offset,
                     &StepContext::trouble_spots) &&
         begins_with(&Gains::boundary_mass, &Gains::boundary_energy, &Gains::heating,
                     &Gains::cooling, &Gains::gravity_work, &Gains::shear_work,
                     &Gains::floor_energy, &Gains::floor_mass) &&
         begins_with(&StepOutcome::gains, &StepOutcome::failed_cell) &&
         begins_with(&Ledger::initial_mass, &Ledger::supernova_mass, &Ledger::boundary_mass,
                     &Ledger::floor_mass, &Ledger::initial_energy, &Ledger::supernova_energy,
                     &Ledger::heating, &Ledger::cooling, &Ledger::gravity_work, &Ledger::shear_work,
                     &Ledger::boundary_energy, &Ledger::floor_energy) &&
         begins_with(&Supernova::number, &Supernova::time, &Supernova::type) &&
         begins_with(&Blast::energy, &Blast::kinetic_fraction, &Blast::ejecta_mass,
                     &Blast::enclosed_mass, &Blast::min_radius_cells) &&
         begins_with(&SiteRules::max_density, &SiteRules::max_temperature,
                     &SiteRules::max_attempts) &&
         begins_with(&Explosion::supernova, &Explosion::skipped, &Explosion::attempts,
                     &Explosion::centre, &Explosion::radius, &Explosion::energy,
                     &Explosion::mass) &&
         begins_with(&Start::time, &Start::shear_offset, &Start::supernova_number) &&
         begins_with(&RunState::time, &RunState::shear_offset, &RunState::steps, &RunState::retries,
                     &RunState::supernovae, &RunState::skipped_supernovae,
                     &RunState::last_supernova, &RunState::time_step, &RunState::limit,
                     &RunState::ledger) &&
         begins_with(&CoolingFileOptions::units, &CoolingFileOptions::column,
                     &CoolingFileOptions::temperature_column,
                     &CoolingFileOptions::temperature_scale, &CoolingFileOptions::rate_scale,
                     &CoolingFileOptions::hydrogen_fraction,
                     &CoolingFileOptions::electrons_per_hydrogen) &&
         begins_with(&StratifiedDisc::midplane_density, &StratifiedDisc::midplane_temperature,
                     &StratifiedDisc::dispersion_squared, &StratifiedDisc::halo_density) &&
         begins_with(&UniformGas::density, &UniformGas::temperature, &UniformGas::velocity) &&
         begins_with(
             &FiniteDifferenceOptions::shock_viscosity, &FiniteDifferenceOptions::shock_conduction,
             &FiniteDifferenceOptions::shock_tension, &FiniteDifferenceOptions::cooling_suppression,
             &FiniteDifferenceOptions::mass_flux_limit, &FiniteDifferenceOptions::temperature_floor,
             &FiniteDifferenceOptions::density_floor, &FiniteDifferenceOptions::stability_margin,
             &FiniteDifferenceOptions::max_viscous_heating, &FiniteDifferenceOptions::max_cooling,
             &FiniteDifferenceOptions::max_density_change,
             &FiniteDifferenceOptions::expansion_conduction,
             &FiniteDifferenceOptions::expansion_suppression,
             &FiniteDifferenceOptions::strict_steps) &&
         begins_with(&FiniteVolumeOptions::courant_number, &FiniteVolumeOptions::temperature_floor,
                     &FiniteVolumeOptions::cure_odd_even) &&
         begins_with(&RandomSupernovaeOptions::seed, &RandomSupernovaeOptions::type1_rate,
                     &RandomSupernovaeOptions::type2_rate, &RandomSupernovaeOptions::type1_height,
                     &RandomSupernovaeOptions::type2_height, &RandomSupernovaeOptions::fluctuation,
                     &RandomSupernovaeOptions::fluctuation_period, &RandomSupernovaeOptions::blast,
                     &RandomSupernovaeOptions::site_rules) &&
         begins_with(&ListedSupernova::time, &ListedSupernova::position, &ListedSupernova::type) &&
         begins_with(&TextFile::name, &TextFile::text) &&
         begins_with(&ConfigEntry::key, &ConfigEntry::value, &ConfigEntry::kind,
                     &ConfigEntry::line) &&
         begins_with(&FiniteDifference<6>::options) &&
         begins_with(&ThermalUpdate<double>::temperature, &ThermalUpdate<double>::heated,
                     &ThermalUpdate<double>::cooled) &&
         begins_with(&FiniteVolume<>::options) &&
         begins_with(&HostUnits::density, &HostUnits::velocity, &HostUnits::pressure) &&
         begins_with(&GasView<double>::density, &GasView<double>::velocity,
                     &GasView<double>::pressure, &GasView<double>::units,
                     &GasView<double>::first) &&
         begins_with(&Provenance::run_id, &Provenance::program, &Provenance::settings,
                     &Provenance::cooling, &Provenance::cooling_table) &&
         begins_with(&CheckpointNotes::provenance, &CheckpointNotes::supernova_list,
                     &CheckpointNotes::bookmarks) &&
         begins_with(&CheckpointHeader::notes, &CheckpointHeader::library_version,
                     &CheckpointHeader::cells, &CheckpointHeader::spacing,
                     &CheckpointHeader::scheme, &CheckpointHeader::precision,
                     &CheckpointHeader::variables, &CheckpointHeader::gas,
                     &CheckpointHeader::viscous_length, &CheckpointHeader::conductive_length,
                     &CheckpointHeader::periodic_z, &CheckpointHeader::state,
                     &CheckpointHeader::field_checksums) &&
         begins_with(&PointExplosion::density, &PointExplosion::energy) &&
         begins_with(&ShellTransition::time, &ShellTransition::radius, &ShellTransition::speed) &&
         begins_with(&CioffiOptions::ejecta_mass, &CioffiOptions::momentum_driven_time) &&
         begins_with(&CoolingFile::table, &CoolingFile::description) &&
         begins_with(&SnapshotInfo::box, &SnapshotInfo::time, &SnapshotInfo::continuation,
                     &SnapshotInfo::gas, &SnapshotInfo::viscous_length, &SnapshotInfo::run_id,
                     &SnapshotInfo::cooling, &SnapshotInfo::cooling_table, &SnapshotInfo::settings,
                     &SnapshotInfo::single_precision) &&
         begins_with(&EquilibriumPoint::temperature, &EquilibriumPoint::density,
                     &EquilibriumPoint::pressure, &EquilibriumPoint::stable) &&
         begins_with(&EquilibriumCurveOptions::min_temperature,
                     &EquilibriumCurveOptions::max_temperature, &EquilibriumCurveOptions::points,
                     &EquilibriumCurveOptions::gas, &EquilibriumCurveOptions::heating,
                     &EquilibriumCurveOptions::z) &&
         begins_with(&ThermalMedium::density, &ThermalMedium::temperature,
                     &ThermalMedium::thermal_diffusivity, &ThermalMedium::viscosity,
                     &ThermalMedium::gas, &ThermalMedium::heating, &ThermalMedium::z) &&
         begins_with(&CondensationMode::growth_rate, &CondensationMode::velocity,
                     &CondensationMode::temperature, &CondensationMode::pressure) &&
         begins_with(&FieldWavelengths::isothermal, &FieldWavelengths::critical_condensation,
                     &FieldWavelengths::fastest_condensation, &FieldWavelengths::critical_wave,
                     &FieldWavelengths::fastest_wave);
}

}  // namespace released::in_ismbox

namespace released::in_units {

using ismbox::units::pc, ismbox::units::kpc, ismbox::units::cm, ismbox::units::cm3,
    ismbox::units::km_s, ismbox::units::cm_s, ismbox::units::second, ismbox::units::yr,
    ismbox::units::Myr, ismbox::units::g_cm3, ismbox::units::gram, ismbox::units::Msun,
    ismbox::units::erg, ismbox::units::erg_cm3, ismbox::units::K, ismbox::units::cm_s2,
    ismbox::units::km_s_kpc, ismbox::units::erg_g_s, ismbox::units::erg_cm3_g2_s,
    ismbox::units::per_kpc2_Myr, ismbox::units::proton_mass, ismbox::units::boltzmann,
    ismbox::units::protons_cm3;

}  // namespace released::in_units

namespace released::in_literals {

using ismbox::literals::operator""_pc, ismbox::literals::operator""_kpc,
    ismbox::literals::operator""_km_s, ismbox::literals::operator""_yr,
    ismbox::literals::operator""_Myr, ismbox::literals::operator""_g_cm3,
    ismbox::literals::operator""_Msun, ismbox::literals::operator""_erg,
    ismbox::literals::operator""_K;

}  // namespace released::in_literals

namespace released::in_analysis {

using namespace ismbox;
using ismbox::analysis::FieldUnits, ismbox::analysis::GasFields,
    ismbox::analysis::turbulent_pressure, ismbox::analysis::StructureFunction,
    ismbox::analysis::Layer, ismbox::analysis::structure_function, ismbox::analysis::Histogram,
    ismbox::analysis::JointHistogram, ismbox::analysis::Moments, ismbox::analysis::Lognormal,
    ismbox::analysis::LognormalFit, ismbox::analysis::LognormalFitter,
    ismbox::analysis::lognormal_filling_factor, ismbox::analysis::estimate_fractional_volume,
    ismbox::analysis::Phase, ismbox::analysis::phases, ismbox::analysis::phases_and_all,
    ismbox::analysis::Region, ismbox::analysis::regions, ismbox::analysis::Weight,
    ismbox::analysis::weights, ismbox::analysis::name, ismbox::analysis::RegionBorders,
    ismbox::analysis::Quantity, ismbox::analysis::quantities, ismbox::analysis::Distributions,
    ismbox::analysis::paper_band_borders, ismbox::analysis::FillingFactor,
    ismbox::analysis::Filling, ismbox::analysis::FillingFactors, ismbox::analysis::GasArrays,
    ismbox::analysis::copy_gas, ismbox::analysis::PhaseBorderFinder, ismbox::analysis::GasMoments,
    ismbox::analysis::VelocityHistogram, ismbox::analysis::Profiles,
    ismbox::analysis::SphericalAverage, ismbox::analysis::spherical_averages,
    ismbox::analysis::Remnant, ismbox::analysis::measure_remnant, ismbox::analysis::ScaleHeights,
    ismbox::analysis::scale_heights, ismbox::analysis::gaussian_smooth,
    ismbox::analysis::find_random_speed, ismbox::analysis::SnapshotSummary,
    ismbox::analysis::Settings, ismbox::analysis::VelocityCorrelation, ismbox::analysis::Statistics,
    ismbox::analysis::StreamlinePoint, ismbox::analysis::trace_streamline,
    ismbox::analysis::SupernovaStatistics;

static_assert(requires { gives<FieldUnits>(FieldUnits::cgs()); });
struct OfGasFields : GasFields<float> {
  using GasFields::validate;
};
static_assert(requires { gives<double>(turbulent_pressure(a<double>(), a<double>())); });
static_assert(requires {
  gives<double>(a<const StructureFunction&>().rms());
  gives<std::optional<double>>(a<const StructureFunction&>().autocorrelation(a<std::size_t>()));
  gives<std::optional<double>>(a<const StructureFunction&>().correlation_length());
});
static_assert(requires { gives<std::vector<int>>(a<const Layer&>().planes(a<const Box&>())); });
static_assert(requires {
  Histogram(a<double>());
  a<Histogram&>().add(a<double>(), a<double>());
  a<Histogram&>().add(a<double>());
  gives<Histogram&>(a<Histogram&>().operator+=(a<const Histogram&>()));
  gives<double>(a<const Histogram&>().total());
  gives<double>(a<const Histogram&>().probability(a<int>()));
  gives<double>(a<const Histogram&>().probability_density(a<int>()));
});
static_assert(requires {
  JointHistogram(a<double>());
  a<JointHistogram&>().add(a<double>(), a<double>(), a<double>());
  a<JointHistogram&>().add(a<double>(), a<double>());
  gives<JointHistogram&>(a<JointHistogram&>().operator+=(a<const JointHistogram&>()));
  gives<double>(a<const JointHistogram&>().total());
  gives<double>(a<const JointHistogram&>().probability_density(a<int>(), a<int>()));
});
static_assert(requires {
  a<Moments&>().add(a<double>());
  gives<Moments&>(a<Moments&>().operator+=(a<const Moments&>()));
  gives<bool>(a<const Moments&>().empty());
  gives<std::int64_t>(a<const Moments&>().count());
  gives<double>(a<const Moments&>().sum());
  gives<double>(a<const Moments&>().mean());
  gives<double>(a<const Moments&>().variance());
  gives<double>(a<const Moments&>().deviation());
  gives<double>(a<const Moments&>().mean_square());
  gives<double>(a<const Moments&>().rms());
  gives<double>(a<const Moments&>().min());
  gives<double>(a<const Moments&>().max());
  gives<std::optional<double>>(a<const Moments&>().scatter());
});
static_assert(requires { gives<double>(a<const Lognormal&>().probability_below(a<double>())); });
static_assert(requires {
  a<LognormalFitter&>().add(a<double>());
  a<LognormalFitter&>().add_logarithm(a<double>());
  gives<LognormalFitter&>(a<LognormalFitter&>().operator+=(a<const LognormalFitter&>()));
  gives<std::optional<LognormalFit>>(a<const LognormalFitter&>().fit());
});
static_assert(requires { gives<double>(lognormal_filling_factor(a<double>())); });
static_assert(requires { gives<double>(estimate_fractional_volume(a<double>(), a<double>())); });
static_assert(static_cast<int>(Phase::cold) == 0 && static_cast<int>(Phase::warm) == 1 &&
              static_cast<int>(Phase::hot) == 2 && static_cast<int>(Phase::all) == 3);
static_assert(static_cast<int>(Region::whole) == 0 && static_cast<int>(Region::disc) == 1 &&
              static_cast<int>(Region::halo) == 2 && static_cast<int>(Region::midplane) == 3 &&
              static_cast<int>(Region::off_midplane) == 4);
static_assert(static_cast<int>(Weight::volume) == 0 && static_cast<int>(Weight::mass) == 1);
static_assert(requires { gives<std::string_view>(name(a<Phase>())); });
static_assert(requires { gives<std::string_view>(name(a<Region>())); });
static_assert(requires { gives<std::string_view>(name(a<Weight>())); });
static_assert(requires {
  gives<bool>(a<const RegionBorders&>().contains(a<Region>(), a<double>()));
  a<const RegionBorders&>().validate();
});
static_assert(static_cast<int>(Quantity::number_density) == 0 &&
              static_cast<int>(Quantity::temperature) == 1 &&
              static_cast<int>(Quantity::random_speed) == 2 &&
              static_cast<int>(Quantity::mach_number) == 3 &&
              static_cast<int>(Quantity::thermal_pressure) == 4 &&
              static_cast<int>(Quantity::total_pressure) == 5);
static_assert(requires { gives<std::string_view>(name(a<Quantity>())); });
struct OfDistributions : Distributions {
  using Distributions::add;
};
static_assert(requires {
  Distributions(a<const PhaseBorders&>(), a<const RegionBorders&>(), a<int>());
  Distributions();
  gives<Histogram>(
      a<const Distributions&>().histogram(a<Quantity>(), a<Phase>(), a<Region>(), a<Weight>()));
  a<const Distributions&>().histogram(a<Quantity>());
  gives<const JointHistogram&>(a<const Distributions&>().joint(a<Region>(), a<Weight>()));
  a<const Distributions&>().joint();
  gives<std::optional<LognormalFit>>(
      a<const Distributions&>().density_fit(a<Phase>(), a<Region>()));
  a<const Distributions&>().density_fit(a<Phase>());
});
struct OfFillingFactors : FillingFactors {
  using FillingFactors::add;
};
static_assert(requires {
  FillingFactors(a<const Box&>(), a<std::vector<double>>());
  gives<int>(a<const FillingFactors&>().ranges());
  gives<const std::vector<double>&>(a<const FillingFactors&>().borders());
  gives<Filling>(a<const FillingFactors&>().in_plane(a<int>(), a<int>()));
  gives<Filling>(
      a<const FillingFactors&>().in_region(a<int>(), a<Region>(), a<const RegionBorders&>()));
  a<const FillingFactors&>().in_region(a<int>());
});
struct OfGasArrays : GasArrays<float> {
  using GasArrays::density, GasArrays::temperature, GasArrays::velocity, GasArrays::fields,
      GasArrays::fill;
};
struct OfPhaseBorderFinder : PhaseBorderFinder {
  using PhaseBorderFinder::add;
};
static_assert(requires {
  gives<std::optional<double>>(a<const PhaseBorderFinder&>().cold_warm());
  gives<std::optional<double>>(a<const PhaseBorderFinder&>().warm_hot());
});
static_assert(requires {
  gives<bool>(a<const GasMoments&>().empty());
  gives<double>(a<const GasMoments&>().cells());
  gives<GasMoments&>(a<GasMoments&>().operator+=(a<const GasMoments&>()));
});
static_assert(requires {
  a<VelocityHistogram&>().add(a<double>());
  gives<VelocityHistogram&>(a<VelocityHistogram&>().operator+=(a<const VelocityHistogram&>()));
  gives<int>(a<const VelocityHistogram&>().size());
  gives<double>(a<const VelocityHistogram&>().edge(a<int>()));
  gives<double>(a<const VelocityHistogram&>().operator[](a<int>()));
});
struct OfProfiles : Profiles {
  using Profiles::add;
};
static_assert(requires {
  Profiles(a<const Box&>(), a<const PhaseBorders&>());
  Profiles(a<const Box&>());
  gives<Profiles&>(a<Profiles&>().operator+=(a<const Profiles&>()));
  gives<const Box&>(a<const Profiles&>().box());
  gives<GasMoments>(a<const Profiles&>().in_plane(a<int>(), a<Phase>()));
  a<const Profiles&>().in_plane(a<int>());
  gives<GasMoments>(
      a<const Profiles&>().in_region(a<Region>(), a<Phase>(), a<const RegionBorders&>()));
  a<const Profiles&>().in_region();
  gives<VelocityHistogram>(a<const Profiles&>().vertical_velocity(a<int>(), a<Phase>()));
  a<const Profiles&>().vertical_velocity(a<int>());
  gives<std::vector<double>>(
      a<const Profiles&>().contribution(a<Moments ismbox::analysis::GasMoments::*>(), a<Phase>()));
  a<const Profiles&>().contribution(a<Moments ismbox::analysis::GasMoments::*>());
});
static_assert(requires {
  gives<ScaleHeights>(scale_heights(a<const Box&>(), a<std::span<const double>>()));
});
static_assert(requires { a<const Settings&>().validate(); });
static_assert(requires { a<VelocityCorrelation&>().add(a<const StructureFunction&>()); });
struct OfStatistics : Statistics {
  using Statistics::add, Statistics::over_snapshots;
};
static_assert(requires {
  Statistics(a<const Box&>(), a<Settings>());
  Statistics(a<const Box&>());
  gives<const Box&>(a<const Statistics&>().box());
  gives<const Settings&>(a<const Statistics&>().settings());
  gives<const Distributions&>(a<const Statistics&>().distributions());
  gives<const Profiles&>(a<const Statistics&>().profiles());
  gives<const FillingFactors&>(a<const Statistics&>().phase_filling());
  gives<const FillingFactors&>(a<const Statistics&>().band_filling());
  gives<const std::vector<VelocityCorrelation>&>(a<const Statistics&>().correlations());
  gives<const std::vector<SnapshotSummary>&>(a<const Statistics&>().snapshots());
  gives<double>(a<const Statistics&>().crossing_times());
});
static_assert(requires { a<SupernovaStatistics&>().add(a<double>(), a<double>(), a<double>()); });

bool members_are_kept() {
  return begins_with(&FieldUnits::density, &FieldUnits::temperature, &FieldUnits::velocity) &&
         begins_with(
             &GasFields<float>::box, &GasFields<float>::density, &GasFields<float>::temperature,
             &GasFields<float>::velocity, &GasFields<float>::units, &GasFields<float>::continuation,
             &GasFields<float>::time, &GasFields<float>::gas, &GasFields<float>::viscous_length) &&
         begins_with(&StructureFunction::separation, &StructureFunction::value) &&
         begins_with(&Layer::height, &Layer::thickness) &&
         begins_with(&Lognormal::mu, &Lognormal::s) &&
         begins_with<LognormalFit>(&LognormalFit::mu, &LognormalFit::s,
                                   &LognormalFit::ks_distance) &&
         begins_with(&RegionBorders::disc, &RegionBorders::midplane) &&
         begins_with(&FillingFactor::mean, &FillingFactor::phase, &FillingFactor::volume) &&
         begins_with(&Filling::volume_fraction, &Filling::mass_fraction, &Filling::density,
                     &Filling::temperature) &&
         begins_with(&GasMoments::density, &GasMoments::temperature, &GasMoments::velocity_z,
                     &GasMoments::speed, &GasMoments::random_speed, &GasMoments::sound_speed,
                     &GasMoments::mach_number, &GasMoments::thermal_pressure,
                     &GasMoments::turbulent_pressure, &GasMoments::total_pressure,
                     &GasMoments::kinetic_energy, &GasMoments::mass_flux, &GasMoments::outflow) &&
         begins_with(&SphericalAverage<2>::radius, &SphericalAverage<2>::volume,
                     &SphericalAverage<2>::values) &&
         begins_with(&Remnant::radius, &Remnant::shell_speed, &Remnant::momentum,
                     &Remnant::kinetic_energy, &Remnant::thermal_energy) &&
         begins_with(&ScaleHeights::rms, &ScaleHeights::equivalent, &ScaleHeights::e_folding) &&
         begins_with(&SnapshotSummary::time, &SnapshotSummary::viscosity,
                     &SnapshotSummary::sound_speed, &SnapshotSummary::mesh_reynolds,
                     &SnapshotSummary::reynolds, &SnapshotSummary::rms_speed,
                     &SnapshotSummary::rms_random_speed, &SnapshotSummary::thermal_energy,
                     &SnapshotSummary::kinetic_energy, &SnapshotSummary::outflow,
                     &SnapshotSummary::disc_fraction, &SnapshotSummary::mean_density,
                     &SnapshotSummary::mean_temperature, &SnapshotSummary::min_density,
                     &SnapshotSummary::max_density, &SnapshotSummary::min_temperature,
                     &SnapshotSummary::max_temperature, &SnapshotSummary::max_speed) &&
         begins_with(&Settings::phases, &Settings::regions, &Settings::smoothing_length,
                     &Settings::layer_heights, &Settings::layer_thickness,
                     &Settings::reynolds_length, &Settings::bins_per_decade) &&
         begins_with(&VelocityCorrelation::layer, &VelocityCorrelation::axis,
                     &VelocityCorrelation::mean, &VelocityCorrelation::rms,
                     &VelocityCorrelation::correlation_length) &&
         begins_with(&StreamlinePoint::position, &StreamlinePoint::velocity) &&
         begins_with(&SupernovaStatistics::radius, &SupernovaStatistics::energy,
                     &SupernovaStatistics::height, &SupernovaStatistics::radius_fitter,
                     &SupernovaStatistics::log_radius, &SupernovaStatistics::log_energy);
}

}  // namespace released::in_analysis

namespace released::in_simd {

using ismbox::simd::Batch, ismbox::simd::Scalar, ismbox::simd::constant, ismbox::simd::abs,
    ismbox::simd::exp, ismbox::simd::log, ismbox::simd::max, ismbox::simd::min, ismbox::simd::sqrt,
    ismbox::simd::select, ismbox::simd::any, ismbox::simd::clamp, ismbox::simd::square,
    ismbox::simd::load, ismbox::simd::store, ismbox::simd::to_array, ismbox::simd::from_array,
    ismbox::simd::lanes;

}  // namespace released::in_simd

namespace released::in_app {

using namespace ismbox;
using ismbox::app::InitialGas, ismbox::app::CellTerms, ismbox::app::AnySolver,
    ismbox::app::Settings, ismbox::app::Setup, ismbox::app::Blueprint, ismbox::app::Problem,
    ismbox::app::Model, ismbox::app::run, ismbox::app::compose, ismbox::app::chosen_cooling;

static_assert(requires {
  a<AnySolver&>().initialise(a<const InitialGas&>());
  a<AnySolver&>().start_run(a<const Start&>());
  a<AnySolver&>().restore(a<const RunState&>());
  a<AnySolver&>().step(a<double>());
  gives<double>(a<const AnySolver&>().time());
  gives<const Box&>(a<const AnySolver&>().box());
  gives<const RunState&>(a<const AnySolver&>().state());
  gives<const Domain&>(a<const AnySolver&>().domain());
  gives<const Physics&>(a<const AnySolver&>().physics());
  gives<Continuation>(a<const AnySolver&>().continuation());
  gives<std::span<const Explosion>>(a<const AnySolver&>().explosions());
  gives<std::span<const Retry>>(a<const AnySolver&>().retries());
  gives<Diagnostics>(a<const AnySolver&>().diagnostics());
  gives<GasState<>>(a<const AnySolver&>().cell(a<Index>()));
  a<AnySolver&>().set_cell(a<Index>(), a<const GasState<>&>());
  gives<std::string_view>(a<const AnySolver&>().scheme_name());
  gives<std::string_view>(a<const AnySolver&>().variable_name(a<int>()));
  gives<std::variant<FieldView<const float>, FieldView<const double>>>(
      a<const AnySolver&>().stored(a<int>()));
  gives<std::variant<FieldView<float>, FieldView<double>>>(
      a<AnySolver&>().stored_for_writing(a<int>()));
  gives<std::function<CellTerms(Index)>>(a<AnySolver&>().cell_terms());
});
static_assert(requires { gives<BoxSize>(a<const Settings&>().box_size()); });
static_assert(static_cast<int>(Problem::galactic_disc) == 0 &&
              static_cast<int>(Problem::single_remnant) == 1);
static_assert(requires { gives<int>(run(a<const Model&>(), a<int>(), a<char**>())); });
static_assert(requires { gives<TableCooling>(chosen_cooling(a<const Setup&>())); });

bool members_are_kept() {
  return begins_with(&CellTerms::shock_viscosity, &CellTerms::net_cooling) &&
         begins_with(&Settings::out, &Settings::config, &Settings::resume, &Settings::overwrite,
                     &Settings::dry_run, &Settings::from, &Settings::scale_density,
                     &Settings::until, &Settings::max_steps, &Settings::wall_time,
                     &Settings::threads, &Settings::history_every, &Settings::snapshot_every,
                     &Settings::checkpoint_every, &Settings::checkpoint_wall_time,
                     &Settings::resolution, &Settings::width, &Settings::length, &Settings::height,
                     &Settings::scheme, &Settings::precision, &Settings::physics, &Settings::disc,
                     &Settings::ambient, &Settings::open_boundary, &Settings::supernovae,
                     &Settings::supernova_list, &Settings::cooling, &Settings::cooling_table,
                     &Settings::cooling_units, &Settings::cooling_temperature_scale,
                     &Settings::cooling_rate_scale, &Settings::cooling_file,
                     &Settings::finite_difference, &Settings::finite_volume, &Settings::retry) &&
         begins_with(&Setup::settings, &Setup::ranks, &Setup::cooling_table,
                     &Setup::supernova_list) &&
         begins_with(&Blueprint::domain, &Blueprint::physics, &Blueprint::periodic_z,
                     &Blueprint::bytes, &Blueprint::initial_gas, &Blueprint::build) &&
         begins_with(&Model::program, &Model::description, &Model::problem, &Model::defaults,
                     &Model::policies);
}

}  // namespace released::in_app

namespace released::in_conformance {

using ismbox::conformance::Faults, ismbox::conformance::check_cooling,
    ismbox::conformance::check_supernovae, ismbox::conformance::check_boundary,
    ismbox::conformance::check_reconstruction, ismbox::conformance::check_scheme;

}  // namespace released::in_conformance

#ifdef ISMBOX_WITH_MPI
namespace released::in_mpi {

using namespace ismbox;
using ismbox::MpiCommunicator, ismbox::mpi_communicator;

static_assert(requires {
  MpiCommunicator(a<MPI_Comm>());
  gives<MPI_Comm>(a<const MpiCommunicator&>().handle());
  gives<int>(a<const MpiCommunicator&>().rank());
  gives<int>(a<const MpiCommunicator&>().size());
  gives<int>(a<const MpiCommunicator&>().ranks_on_machine());
  a<const MpiCommunicator&>().sum(a<std::span<std::int64_t>>());
  a<const MpiCommunicator&>().min(a<std::span<std::int64_t>>());
  a<const MpiCommunicator&>().max(a<std::span<double>>());
  a<const MpiCommunicator&>().broadcast(a<std::span<std::byte>>(), a<int>());
  a<const MpiCommunicator&>().exchange(a<std::span<const Transfer>>());
});
static_assert(requires {
  gives<std::shared_ptr<const Communicator>>(mpi_communicator(a<MPI_Comm>()));
});

}  // namespace released::in_mpi
#endif

int main() {
  return released::in_ismbox::members_are_kept() && released::in_analysis::members_are_kept() &&
                 released::in_app::members_are_kept()
             ? 0
             : 1;
}
// NOLINTEND

"""The known gas, in the layouts of other grid codes. Each writer returns the path to import."""

import h5py
import numpy as np
from athena_layouts import named, words
from known_gas import (DENSITY, KELVIN, LEFT, LENGTH, MASS, NOW, SIDES, TIME, VELOCITY, Gas, Patch,
                       leaf_blocks, nested_patches)

PRESSURE = DENSITY * VELOCITY**2


def write_flash(folder, cgs=True, unit_system="none", without="", **parameters):
    """Its temperature is in K only if it is run in cgs."""
    length, density, velocity = (LENGTH, DENSITY, VELOCITY) if cgs else (1, 1, 1)
    field = velocity * np.sqrt(density * (4 * np.pi if unit_system == "cgs" else 1))
    blocks = [Patch(0, (4, 0, 4)), *leaf_blocks()]
    values = [named("dens pres temp velx vely velz magx magy magz dye", gas.rho * density,
                    gas.p * density * velocity**2, gas.temperature * (velocity / VELOCITY) ** 2,
                    *gas.u * velocity, *gas.b * field, gas.dye)
              for gas in (block.gas() for block in blocks)]
    box = {axis + end: length * (LEFT[n] + SIDES[n] * (end == "max"))
           for n, axis in enumerate("xyz") for end in ("min", "max")}
    tables = {
        "integer scalars": dict(nxb=4, nyb=4, nzb=4, dimensionality=3, globalnumblocks=len(blocks)),
        "real scalars": dict(time=NOW * length / velocity),
        "real runtime parameters": dict(gamma=1.4, eos_singlespeciesa=1.0, **box),
        "logical runtime parameters": dict(usecosmology=0),
        "string runtime parameters": dict(geometry="cartesian", unitsystem=unit_system,
                                          zl_boundary_type="outflow")}
    with h5py.File(folder / "disc_hdf5_plt_cnt_0003", "w") as file:
        for title, table in tables.items():
            rows = [(name.ljust(80), parameters.get(name, value)) for name, value in table.items()]
            file[title] = np.array(
                [(name, value.ljust(80) if isinstance(value, str) else value)
                 for name, value in rows],
                [("name", "S80"), ("value", {"r": "f8", "s": "S80"}.get(title[0], "i4"))])
        file["bounding box"] = np.array([np.array([block.low, block.high]).T * length
                                         for block in blocks], "f4")
        file["node type"] = [2] + [1] * (len(blocks) - 1)
        file["refine level"] = [block.level + 1 for block in blocks]
        names = [name for name in values[0] if name not in without.split()]
        file["unknown names"] = np.array([[name.ljust(4)] for name in names], "S4")
        for name in names:
            file[name.ljust(4)] = np.array([each[name] for each in values], "f4")
    return folder / "disc_hdf5_plt_cnt_0003"


def write_enzo(folder, method=4, dual_energy=False, **parameters):
    """Method 2 is ZEUS, and 4 has a magnetic field."""
    path = folder / "DD0003" / "disc0003"
    path.parent.mkdir(exist_ok=True)
    patches, hierarchy = [Patch(0, (0, 0, 0), 4 * SIDES), Patch(1, (8, 0, 8), (8, 8, 8))], ""
    with h5py.File(f"{path}.cpu0000", "w") as file:
        for n, patch in enumerate(patches, 1):
            gas = patch.gas(gamma=1.4, magnetised=method == 4)
            values = named("Density TotalEnergy x-velocity y-velocity z-velocity Metal_Density",
                           gas.rho, (gas.thermal if method == 2 else gas.total) / gas.rho, *gas.u,
                           gas.rho * gas.dye)
            values |= named("Bx By Bz" * (method == 4), *gas.b)
            if dual_energy:  # The total energy is then not to be trusted for the heat.
                values |= dict(GasEnergy=gas.thermal / gas.rho, TotalEnergy=0 * gas.rho)
            file.create_group(f"Grid{n:08}").update(values)
            hierarchy += (
                f"\nGrid = {n}\nTask = 0\nGridRank = 3\nGridDimension = {words(patch.cells + 6)}\n"
                f"GridStartIndex = 3 3 3\nGridEndIndex = {words(patch.cells + 2)}\n"
                f"GridLeftEdge = {words(patch.low)}\nGridRightEdge = {words(patch.high)}\n"
                f"Time = {NOW}\nNumberOfBaryonFields = {len(values)}\n"
                f"BaryonFileName = ./DD0003/disc0003.cpu0000\nNumberOfParticles = 0\n"
                f"Pointer: Grid[{n}]->NextGridThisLevel = 0\n"
                f"Pointer: Grid[{n}]->NextGridNextLevel = {2 * (n == 1)}\n")
    path.with_suffix(".hierarchy").write_text(hierarchy)
    path.write_text("".join(f"{name} = {value}\n" for name, value in (dict(
        InitialTime=NOW, TopGridRank=3, TopGridDimensions=words(4 * SIDES), RefineBy=2,
        DomainLeftEdge=words(LEFT), DomainRightEdge=words(LEFT + SIDES), HydroMethod=method,
        Gamma=1.4, Mu=1.3, MultiSpecies=0, DualEnergyFormalism=int(dual_energy), EOSType=0,
        ComovingCoordinates=0, LeftFaceBoundaryCondition="3 3 1", NumberOfParticles=0,
        RightFaceBoundaryCondition="3 3 1", MassUnits=MASS, DensityUnits=DENSITY, TimeUnits=TIME,
        LengthUnits=LENGTH, VersionNumber=2.6) | parameters).items()))
    return path


def quokka_variables(gas):
    return named("gasDensity x-GasMomentum y-GasMomentum z-GasMomentum gasEnergy gasInternalEnergy "
                 "x-BField y-BField z-BField", gas.rho, *gas.momentum, gas.total, gas.thermal,
                 *gas.b)


def castro_variables(gas):
    return named("density xmom ymom zmom rho_E B_x B_y B_z", gas.rho, *gas.momentum, gas.total,
                 *gas.b)


def write_amrex(folder, variables=quokka_variables, unit_length=None, gamma=None):
    path, patches = folder / "plt00003", nested_patches()
    names = list(variables(patches[0].gas()))

    def box(start, cells):
        return "(({},{},{}) ({},{},{}) (0,0,0))".format(*start, *(start + cells - 1))

    header = ["HyperCLaw-V1.1", len(names), *names, 3, NOW, 1, words(LEFT), words(LEFT + SIDES), 2,
              words(box(0 * SIDES, n * SIDES) for n in (4, 8)), "9 18", "0.25 " * 3, "0.125 " * 3,
              0, 0]
    for level, own in enumerate((patches[:2], patches[2:])):
        header += [f"{level} 2 {NOW}", 9, *(words(ends) for patch in own
                                            for ends in zip(patch.low, patch.high)),
                   f"Level_{level}/Cell"]
        data = b""
        index = [1, 1, len(names), 0, "(2 0", *(box(p.start, p.cells) for p in own), ")", 2]
        for patch in own:
            index.append(f"FabOnDisk: Cell_D_00000 {len(data)}")
            data += ("FAB ((8, (64 11 52 0 1 12 0 1023)),(8, (8 7 6 5 4 3 2 1)))"
                     f"{box(patch.start, patch.cells)} {len(names)}\n").encode()
            data += np.array(list(variables(patch.gas(gamma=gamma or 5 / 3)).values())).tobytes()
        (path / f"Level_{level}").mkdir(parents=True, exist_ok=True)
        (path / f"Level_{level}" / "Cell_D_00000").write_bytes(data)
        (path / f"Level_{level}" / "Cell_H").write_text("\n".join(map(str, index)) + "\n\n")
    (path / "Header").write_text("\n".join(map(str, header)) + "\n")
    if gamma:
        (path / "job_info").write_text(f"[*] eos.eos_gamma = {gamma}\n")
    if unit_length:
        (path / "metadata.yaml").write_text(
            f"units:\n  unit_length: {unit_length}\n  unit_mass: {MASS}\n  unit_time: {TIME}\n")
    return path


def write_cholla(folder, ranks=1):
    cells = 4 * SIDES // [1, 1, ranks]
    for rank in range(ranks):
        patch = Patch(0, (0, 0, rank * cells[2]), cells)
        centres = patch.centres()
        gas = Gas(*centres, gamma=1.4)
        with h5py.File(folder / f"3.h5.{rank}", "w") as file:
            for name, values in named("density momentum_x momentum_y momentum_z Energy", gas.rho,
                                      *gas.momentum, gas.total).items():
                file[name] = values.T
            for n, axis in enumerate("xyz"):
                more = np.eye(3, dtype=int)[n]
                faces = Patch(0, patch.start - more / 2, cells + more)
                file[f"magnetic_{axis}"] = Gas(*faces.centres()).b[n].T
            file.attrs.update(bounds=LEFT, domain=1.0 * SIDES, dims=4 * SIDES, dims_local=cells,
                              offset=patch.start, dx=[0.25] * 3, t=[NOW], gamma=[1.4],
                              length_unit=[LENGTH], mass_unit=[MASS], time_unit=[TIME])
    return folder / "3.h5.0"


def write_ramses(folder, magnetised=True, boundaries=0, units=(LENGTH, DENSITY, TIME), **facts):
    """A cube with a side of 2, on two ranks. Level 3 fills it, and level 4 refines a corner."""
    path = folder / "output_00003"
    path.mkdir(exist_ok=True)
    octs = [(np.indices((2**n,) * 3).reshape(3, -1) + 0.5) / 2**n for n in range(3)]
    octs.append((np.indices((2, 3, 1)).reshape(3, -1) + 0.5) / 8)
    coarse = np.array([1, 1, 3 if boundaries else 1])
    faces = [f"B_{axis}_{side}" for side in ("left", "right") for axis in "xyz"] * magnetised
    names = ["density", "velocity_x", "velocity_y", "velocity_z", *faces, "pressure",
             *["metallicity"] * magnetised]

    def ints(*values):
        return np.array(values, "<i4")

    def variables(at, width, is_wrong):
        at = 2 * at - 1 + is_wrong
        gas = Gas(*at)
        sides = [Gas(*(at + sign * width * np.eye(3)[:, [n]])).b[n]
                 for sign in (-1, 1) for n in range(3)] * magnetised
        return [gas.rho, *gas.u, *sides, gas.p, *[gas.dye] * magnetised]

    for rank in range(2):
        owned = [[level[:, owner::2] for owner in range(2)] + [level[:, :1]] * boundaries
                 for level in octs]
        counts = np.array([[each.shape[1] for each in level] for level in owned], "<i4")
        amr = [ints(2), ints(3), ints(*coarse), ints(4), ints(999), ints(boundaries),
               *[ints(0)] * 15, counts[:, :2], ints(0),
               *[ints(0), ints(0), counts[:, 2:]] * bool(boundaries), ints(0),
               np.array("hilbert".ljust(128), "S"), *[ints(0)] * 4]
        hydro = [ints(2), ints(len(names)), ints(3), ints(4), ints(boundaries), np.array(1.4)]
        for level, groups in enumerate(owned, 1):
            for owner, centres in enumerate(groups):
                hydro += [ints(level), ints(centres.shape[1])]
                if centres.size:
                    cells = [centres + (np.array([[n % 2], [n // 2 % 2], [n // 4]]) - 0.5)
                             / 2**level for n in range(8)]
                    has_son = [(level < 3) | (level == 3) & (8 * at.T < (2, 3, 1)).all(axis=1)
                               for at in cells]
                    zeros = ints(*[0] * centres.shape[1])
                    amr += [*[zeros] * 3, *(centres + coarse[:, None] // 2), *[zeros] * 7,
                            *(ints(*each) for each in has_son), *[zeros] * 16]
                    for at, son in zip(cells, has_son):
                        hydro += variables(at, 0.5**level, son | (owner != rank))
        for kind, records in ("amr", amr), ("hydro", hydro):
            (path / f"{kind}_00003.out{rank + 1:05}").write_bytes(b"".join(
                part.tobytes() for record in records
                for part in (ints(record.nbytes), record, ints(record.nbytes))))
    facts = dict(ncpu=2, ndim=3, levelmin=3, levelmax=4, boxlen=2.0, time=NOW, aexp=1.0, H0=1.0,
                 **dict(zip(("unit_l", "unit_d", "unit_t"), units))) | facts
    (path / "info_00003.txt").write_text("".join(f"{name:12}= {value}\n"
                                                 for name, value in facts.items()))
    if magnetised:
        (path / "hydro_file_descriptor.txt").write_text(
            "# version:  1\n# ivar, variable_name, variable_type\n"
            + "".join(f"{n:2}, {name}, d\n" for n, name in enumerate(names, 1)))
    return path


def write_pencil(folder, variables="lnrho ss", potential=None, run_parameters="", system="cgs"):
    """Its unit of field is 1 µG, so that μ0 is not 1, and (1, -2, 3) of the field is imposed."""
    cp, gamma, cs0, rho0, microgauss = 2.0, 1.4, 3.0, 7.0, np.sqrt(4 * np.pi * PRESSURE) * 1e6
    x, y, z = Patch(0, (0, 0, 0), 4 * SIDES, ghosts=3).centres()
    gas = Gas(x, y, z)
    temperature = gas.p / gas.rho / (cp * (1 - 1 / gamma))
    entropy = cp / gamma * np.log(gas.p / (rho0 * cs0**2 / gamma) * (rho0 / gas.rho) ** gamma)
    potential = potential(x, y, z) if potential else microgauss * np.array(
        [y * z - y * y / 2, -z * z / 2 - x * z, -x * x / 4])
    thermal = dict(lnrho=np.log(gas.rho), rho=gas.rho, ss=entropy, lnTT=np.log(temperature))
    path = folder / "data" / "allprocs" / "VAR3.h5"
    path.parent.mkdir(parents=True, exist_ok=True)
    with h5py.File(path, "w") as file:
        file.create_group("data").update({name: thermal[name] for name in variables.split()}
                                         | named("ux uy uz ax ay az", *gas.u, *potential))
        for axis, points, middle in zip("xyz", (x[0, 0], y[0, :, 0], z[:, 0, 0]), LEFT + SIDES / 2):
            file[f"grid/{axis}"], file[f"grid/d{axis}_1"] = points + middle, 4 + 0 * points
        file["time"], file["settings/nghost"] = NOW, [3]
        cm, g_cm3, gauss = (1e-2, 1e3, 1e-4) if system == "SI" else (1, 1, 1)
        file.create_group("unit").update(
            system=[system.encode()], length=LENGTH * cm, density=DENSITY * g_cm3,
            velocity=VELOCITY * cm, magnetic=1e-6 * gauss,
            temperature=KELVIN * cp * (1 - 1 / gamma))
    (folder / "data" / "param.nml").write_text(
        "&INIT_PARS\n CVSID='a/b, mu=3  ',\n LPERI= 2*T,F,\n COORD_SYSTEM='cartesian  ',\n /\n"
        f"&EOS_INIT_PARS\n CP=  {cp} ,\n CS0= {cs0} ,\n RHO0= {rho0} ,\n GAMMA= {gamma} ,\n /\n"
        "&DENSITY_INIT_PARS\n RHO0= 99.0 ,\n IREFERENCE_STATE='nothing  ',\n /\n"
        "&MAGNETIC_INIT_PARS\n B_EXT= 3*0.0000000000000000 ,\n /\n")
    (folder / "data" / "param2.nml").write_text(
        f"&MAGNETIC_RUN_PARS\n B_EXT= {microgauss} ,{-2 * microgauss} ,\n {3 * microgauss} ,\n /\n"
        + run_parameters)
    return path


def write_yt_cube(folder):
    import yt

    gas = Gas(*Patch(0, (0, 0, 0), 4 * SIDES).centres())
    fields = {"density": (gas.rho * DENSITY, "g/cm**3"), "temperature": (gas.temperature, "K"),
              "pressure": (gas.p * PRESSURE, "dyn/cm**2")}
    for axis, u, b in zip("xyz", gas.u, gas.b):
        fields[f"velocity_{axis}"] = u, "km/s"
        fields[f"magnetic_field_{axis}"] = b * np.sqrt(4 * np.pi * PRESSURE), "gauss"
    data = yt.load_uniform_grid({name: (values.T, unit) for name, (values, unit) in fields.items()},
                                4 * SIDES, LENGTH, np.array([LEFT, LEFT + SIDES]).T, sim_time=NOW,
                                time_unit=TIME)
    data.covering_grid(0, data.domain_left_edge, 4 * SIDES).save_as_dataset(
        str(folder / "cube.h5"), [("gas", name) for name in fields])
    return folder / "cube.h5"

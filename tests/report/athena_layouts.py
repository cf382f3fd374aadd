"""The known gas, in the layouts of Athena and its descendants. Each writer returns the path to
import."""

import h5py
import numpy as np
from known_gas import LEFT, LENGTH, MASS, NOW, SIDES, TIME, leaf_blocks, nested_patches


def named(names, *values):
    return dict(zip(names.split(), values))


def vtk_arrays(variables):
    text = b""
    for name, values in variables.items():
        title = f"SCALARS {name} float\nLOOKUP_TABLE default" if values.ndim == 3 else (
            f"VECTORS {name} float")
        values = values if values.ndim == 3 else np.moveaxis(values, 0, -1)
        text += f"\n{title}\n".encode() + values.astype(">f4").tobytes()
    return text


def words(values, style=""):
    return " ".join(format(value, style) for value in values)


def write_athena(folder, conserved=True):
    for n, patch in enumerate(nested_patches()):
        rank, level, gas = n % 2, patch.level, patch.gas()
        path = folder / f"id{rank}" / ("lev1" * level) / (
            f"disc{'-id1' * rank}{'-lev1' * level}.0003.vtk")
        path.parent.mkdir(parents=True, exist_ok=True)
        variables = named("density velocity pressure", gas.rho, gas.u, gas.p)
        if conserved:
            variables = named("density momentum total_energy", gas.rho, gas.momentum, gas.total)
        path.write_bytes((
            f"# vtk DataFile Version 2.0\n{'CONSERVED' if conserved else 'PRIMITIVE'} vars at "
            f"time= {NOW:e}, level= {level}, domain= 0\nBINARY\nDATASET STRUCTURED_POINTS\n"
            f"DIMENSIONS {words(patch.cells + 1)}\nORIGIN {words(patch.low, 'e')} \n"
            f"SPACING {words([patch.spacing] * 3, 'e')} \nCELL_DATA {gas.rho.size} ").encode()
            + vtk_arrays({**variables, "cell_centered_B": gas.b, "scalar[0]": gas.rho * gas.dye}))
    return folder / "id0" / "disc.0003.vtk"


def write_athenapp_vtk(folder, ghosts=0):
    for n, block in enumerate(leaf_blocks(ghosts)):
        gas = block.gas()
        (folder / f"disc.block{n}.out1.00003.vtk").write_bytes(
            (f"# vtk DataFile Version 2.0\n# Athena++ data at time={NOW:e}  cycle=9  "
             "variables=prim \nBINARY\nDATASET RECTILINEAR_GRID\n"
             f"DIMENSIONS {words(map(len, block.faces))}").encode()
            + b"".join(f"\n{axis}_COORDINATES {len(faces)} float\n".encode()
                       + faces.astype(">f4").tobytes() for axis, faces in zip("XYZ", block.faces))
            + f"\nCELL_DATA {gas.rho.size}".encode()
            + vtk_arrays(named("rho press vel Bcc r0", gas.rho, gas.p, gas.u, gas.b, gas.dye)))
    return folder / "disc.block7.out1.00003.vtk"


def athenapp_primitives(gas):
    return named("rho press vel1 vel2 vel3 r0 Bcc1 Bcc2 Bcc3", gas.rho, gas.p, *gas.u, gas.dye,
                 *gas.b)


def athenapp_conserved(gas):
    return named("dens Etot mom1 mom2 mom3 Bcc1 Bcc2 Bcc3", gas.rho, gas.total, *gas.momentum,
                 *gas.b)


def athenak_primitives(gas):
    return named("dens velx vely velz eint bcc1 bcc2 bcc3", gas.rho, *gas.u, gas.thermal, *gas.b)


def athenak_conserved(gas):
    return named("dens mom1 mom2 mom3 ener bcc1 bcc2 bcc3", gas.rho, *gas.momentum, gas.total,
                 *gas.b)


def write_athdf(folder, variables=athenapp_primitives, ghosts=0, gamma=5 / 3, **attributes):
    blocks = leaf_blocks(ghosts)
    named_values = [variables(block.gas(gamma=gamma)) for block in blocks]
    values = np.array([list(each.values()) for each in named_values], "f4").swapaxes(0, 1)
    with h5py.File(folder / "disc.out1.00003.athdf", "w") as file:
        file["gas"], file["B"] = values[:-3], values[-3:]
        file["Levels"] = [block.level for block in blocks]
        file["LogicalLocations"] = [block.start // 4 for block in blocks]
        for axis in range(3):
            file[f"x{axis + 1}f"] = np.array([block.faces[axis] for block in blocks], "f4")
            file.attrs[f"RootGridX{axis + 1}"] = [LEFT[axis], LEFT[axis] + SIDES[axis], 1]
        file.attrs.update(dict(
            RootGridSize=4 * SIDES, MeshBlockSize=values.shape[2:], NumMeshBlocks=len(blocks),
            MaxLevel=1, Time=NOW, Coordinates=np.bytes_("cartesian"),
            DatasetNames=np.array([b"gas", b"B"]), NumVariables=[len(values) - 3, 3],
            VariableNames=np.array(list(named_values[0]), "S")) | attributes)
    return folder / "disc.out1.00003.athdf"


ATHENAK_INPUT = "\n".join([
    "#------ PAR_DUMP ------", "<mesh>", "nghost = 2   # cells", "ix3_bc = outflow",
    *(f"nx{n + 1} = {4 * SIDES[n]}\nx{n + 1}min = {LEFT[n]}\nx{n + 1}max = {LEFT[n] + SIDES[n]}"
      for n in range(3)),
    "<meshblock>", "nx1 = 4", "nx2 = 4", "nx3 = 4", "<mhd>", "eos = ideal", "gamma = 1.4",
    "<units>", f"length_cgs = {LENGTH}", f"mass_cgs = {MASS}", f"time_cgs = {TIME}", "mu = 1.3",
    "<par_end>", ""])


def write_athenak(folder, variables=athenak_primitives, ghosts=0, ranks=1, inputs=ATHENAK_INPUT):
    for rank in range(ranks):
        body = b""
        for block in leaf_blocks(ghosts)[rank::ranks]:
            values = variables(block.gas(gamma=1.4))
            indices = [2 - ghosts, 5 + ghosts] * 3 + [*block.start // 4, block.level]
            body += (np.array(indices, "<i4").tobytes()
                     + np.array([block.low, block.high]).T.tobytes()
                     + np.array(list(values.values()), "<f4").tobytes())
        path = folder / (f"rank_{rank:08}" * (ranks > 1)) / "disc.mhd_w_bcc.00003.bin"
        path.parent.mkdir(exist_ok=True)
        path.write_bytes((
            f"Athena binary output version=1.1\n  size of preheader=5\n  time={NOW:e}\n  cycle=9\n"
            f"  size of location=8\n  size of variable=4\n  number of variables={len(values)}\n"
            f"  variables:  {'  '.join(values)}  \n  header offset={len(inputs)}\n{inputs}"
        ).encode() + body)
    return path


def write_athenapk(folder, ghosts=0):
    blocks = leaf_blocks(ghosts)
    names = ["density", *(f"momentum_density_{n}" for n in "123"), "total_energy_density",
             *(f"magnetic_field_{n}" for n in "123")]
    with h5py.File(folder / "parthenon.cons.00003.phdf", "w") as file:
        file["cons"] = [list(athenak_conserved(block.gas(gamma=1.4)).values()) for block in blocks]
        file["Levels"] = [block.level for block in blocks]
        for n, axis in enumerate("xyz"):
            file[f"Locations/{axis}"] = [block.faces[n] for block in blocks]
        file.create_group("Info").attrs.update(
            NumMeshBlocks=len(blocks), MeshBlockSize=[4 + 2 * ghosts] * 3, MaxLevel=1,
            RootGridDomain=np.ravel([LEFT, LEFT + SIDES, [1] * 3], "F"), RootGridSize=4 * SIDES,
            Coordinates="UniformCartesian", OutputDatasetNames=["cons"], NumComponents=[8],
            ComponentNames=[f"cons_{name}" for name in names], OutputFormatVersion=3, Time=NOW,
            BoundaryConditions=["periodic"] * 4 + ["outflow"] * 2)
        file.create_group("Params").attrs.update({
            "Hydro/AdiabaticIndex": 1.4, "Hydro/mu": 1.3, "Hydro/code_length_cgs": LENGTH,
            "Hydro/code_mass_cgs": MASS, "Hydro/code_time_cgs": TIME})
    return folder / "parthenon.cons.00003.phdf"

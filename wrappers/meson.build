# Each program becomes an executable, and an extension of its own so that two TRAPs never meet.
programs = {
  'kuo1981_bayes': ['kuo1981/bayes.f'],
  'kuo1981_summary': ['kuo1981/summary.f'],
  'kuo1981_survival': ['kuo1981/survival.f', 'kuo1981/empirical_bayes.f'],
  'mccahon1980': ['mccahon1980/estimates.f'],
  'aba1981': ['aba1981/simulation.f', 'aba1981/substitutes.f'],
}

# Static storage and unfused arithmetic, as the compilers of 1980 had.
period_flags = ['-std=legacy', '-ffp-contract=off', '-fno-automatic']
check_flags = ['-fcheck=bounds']

list_includes = 'import numpy.f2py; print(numpy.get_include()); print(numpy.f2py.get_include())'
includes = run_command(py, '-c', list_includes, check: true).stdout().splitlines()
# include_directories() refuses an absolute path inside the source tree, where .venv is.
numpy = declare_dependency(compile_args: ['-I' + includes[0], '-I' + includes[1]])
fortranobject = static_library(
  'fortranobject',
  includes[1] / 'fortranobject.c',
  dependencies: [py.dependency(), numpy],
  gnu_symbol_visibility: 'hidden',
)
bind_locally = meson.get_compiler('c').get_supported_link_arguments('-Wl,-Bsymbolic')
destination = package / 'wrappers'

foreach program, paths : programs
  sources = []
  foreach path : paths
    sources += files('../legacy_fortran' / path)
  endforeach

  executable(
    program + '-program',
    sources,
    fortran_args: period_flags + check_flags,
    install: true,
    install_dir: destination,
  )
  routines = static_library(
    program + '-routines',
    sources,
    fortran_args: period_flags + (get_option('checked') ? check_flags : []),
    pic: true,
  )

  shim = files('shims' / program + '.f90')
  generated = custom_target(
    program + '-f90wrap',
    input: [shim, 'shims/kind_map'],
    output: [
      f'_@program@_shim.py',
      f'f90wrap_@program@.f90',
      f'_@program@module.c',
      f'_@program@-f2pywrappers.f',
    ],
    command: [py, files('shims/generate.py'), '@INPUT@', '@OUTDIR@'],
    install: true,
    install_dir: [destination, false, false, false],
    install_tag: 'python-runtime',
  )
  py.extension_module(
    '_' + program,
    [shim, generated[1], generated[2], generated[3]],
    fortran_args: period_flags,
    link_with: [routines, fortranobject],
    link_args: bind_locally,
    dependencies: numpy,
    install: true,
    subdir: 'availkit/wrappers',
  )
endforeach

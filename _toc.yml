format: jb-book
root: book/index
parts:
  - caption: Start here
    numbered: 1
    chapters:
      - file: notebooks/primer
        title: From web to simulation
  - caption: Four papers
    numbered: 1
    chapters:
      - file: notebooks/williams2008
        title: "Williams 2008: persistence"
      - file: notebooks/perala2024
        title: "Perälä et al. 2024: oscillations"
      - file: notebooks/nonaka2021
        title: "Nonaka and Kuparinen 2021: life stages"
      - file: notebooks/feng2023
        title: "Feng et al. 2023: feedback loops"
  - caption: Beyond the papers
    numbered: 1
    chapters:
      - file: notebooks/estimating_chi
        title: Estimating χ from real webs
      - file: notebooks/stability_measures
        title: Four meanings of stability
      - file: notebooks/other_models
        title: A change of model
      - file: notebooks/your_web
        title: Your own web
  - caption: Guide
    chapters:
      - file: book/guide/rerunning
      - file: book/guide/own_data
      - file: book/guide/model
      - file: book/guide/recipes
      - file: book/guide/other_packages
      - file: book/guide/systems
      - file: book/guide/clusters
      - file: book/guide/validating
      - file: book/guide/adding_a_chapter
      - file: book/guide/publishing
      - file: book/guide/performance
      - file: book/guide/limits
  - caption: Reference
    chapters:
      - file: book/api/index
        sections:
          - file: book/api/webs
          - file: book/api/dynamics
          - file: book/api/perturbations
          - file: book/api/flows
          - file: book/api/loops
          - file: book/api/files
          - file: book/api/sweeps
          - file: book/api/display
      - file: book/bibliography
